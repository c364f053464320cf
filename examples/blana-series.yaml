# yaml-language-server: $schema=../rules/perkal.schema.json
# The specification of Blana (2022, chapter 4) for maps at 1:500,000 and 1:1,000,000, made there from
# EuroRegionalMap. The values are the thesis's. The names of layers, fields and classes are those of
# island.gpkg; for other data, change them or give each layer a `from`.
#
# Not stated here, for want of a key: deleting a river or a secondary road that runs beside another
# network for half its length, and the one river area, which the thesis kept by hand.
version: 1
name: Blana's specification
scale: 1:500000

# The resolution, 0.25 mm, is the least distance between centre lines; the thesis gives no symbol
# widths. The product's accuracy is 1 mm.
constraints:
  legibility: {line_width: 0mm, min_gap: 0.25mm, tolerance: 0mm}
  accuracy: {max_shift: 1mm, max_loss: 1mm}
  size: {min_area: 1km2, too_small: eliminate}

# Natural lines lose bends and built ones vertices, at a tolerance chosen from 20 m to 1,000 m.
# Perkal's agents then open what is still too narrow; `extends: blana` would leave it as it is.
selection: {strategy: blana, step: 20m, max_tolerance: 1000m, resolution: 0.25mm}

layers:
  # Priorities are ours.
  land:
    priority: 9

  railways:
    priority: 7
    character: built
    keep: status = 'main'
    constraints:
      density: {loop_cover: 20%, min_mesh: 1km2}

  roads:
    priority: 6
    character: built
    keep: class in ('national', 'primary', 'secondary')
    rank: {field: class, order: [national, primary, secondary]}
    constraints:
      # A dead end of any length goes unless it reaches a settlement.
      density: {loop_cover: 20%, min_mesh: 1km2, min_dangle: 10000mm, drop_orphans: true,
                serves: [builtup, places], reach: 1mm}

  lakes:
    priority: 5
    merge: {within: 0.25mm}

  rivers:
    priority: 4
    keep: name is not null
    group_by: [name]
    constraints:
      size: {min_length: 10mm}
      density: {min_mesh: 1km2}

  builtup:
    priority: 3
    group_by: [name]
    merge: {within: 1mm, across: [roads, railways, rivers, places]}
    constraints:
      size: {too_small: {to_point: places}}

  places:
    priority: 1
    keep: population >= 500
    rank: {field: population}

relations:
  - {layer: builtup, inside: land, repair: clip}
  - {layer: lakes, inside: land, repair: clip}
  - {layer: places, outside: builtup, repair: delete}

series:
  - scale: 1:500000
  - scale: 1:1000000
    constraints:
      size: {min_area: 3km2}
      density: {loop_cover: 0%}
    layers:
      railways: {constraints: {density: {min_mesh: 3km2}}}
      roads: {constraints: {density: {min_mesh: 3km2}}}
      rivers: {constraints: {density: {min_mesh: 3km2}}}
      places: {keep: population >= 1000}
