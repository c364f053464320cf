# yaml-language-server: $schema=../rules/perkal.schema.json
# Three sheets of island.gpkg. docs/guide.md explains them.
version: 1
name: An invented island
scale: 1:250000

# In a conflict, the layer of the higher priority stays put.
layers:
  land:
    priority: 9

  railways:
    priority: 7
    character: built
    keep: status = 'main'

  roads:
    priority: 6
    character: built
    rank: {field: class, order: [national, primary, secondary, local]}
    constraints:
      density: {min_mesh: 4mm2, min_dangle: 2mm, serves: [builtup, places]}
    overrides:
      - where: class = 'national'
        constraints:
          legibility: {line_width: 0.2mm}

  lakes:
    priority: 5
    merge: {within: 0.25mm}
    constraints:
      size: {min_area: 0.5mm2}

  rivers:
    priority: 4
    group_by: [name]    # the pieces of one name are kept and dropped together
    constraints:
      size: {min_length: 10mm}

  builtup:
    priority: 3
    group_by: [name]
    merge: {within: 1mm, across: [roads, railways, rivers, places]}
    constraints:
      size: {min_area: 8mm2, too_small: {to_point: places}}

  places:
    priority: 1
    rank: {field: population}
    constraints:
      legibility: {symbol_size: 0.5mm}
      accuracy: {max_shift: 1mm}

relations:
  - {layer: builtup, inside: land, repair: clip}
  - {layer: places, outside: builtup, repair: delete}    # a place is an area or a dot, not both
  - {layer: places, outside: lakes, repair: move}

# An entry changes only what it names.
series:
  - scale: 1:250000
  - scale: 1:500000
    layers:
      roads: {keep: class <> 'local'}
      rivers: {keep: name is not null}
      places: {keep: class <> 'hamlet'}
  - scale: 1:1000000
    layers:
      roads: {keep: "class in ('national', 'primary')"}
      rivers: {keep: name is not null}
      places: {keep: class = 'town'}
