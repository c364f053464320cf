# yaml-language-server: $schema=../rules/perkal.schema.json
# A topographic series of island.gpkg, with symbols at their printed size. docs/guide.md explains it.
version: 1
name: An invented island
scale: 1:50000

constraints:
  legibility: {min_gap: 0.15mm, tolerance: 0.02mm}
  accuracy: {max_displacement: 0.75mm}

# In a conflict, the layer of the higher priority stays put.
layers:
  land:
    priority: 9
    symbol: {label: Land, fill: '#faf8ee', color: '#2288dd'}

  lakes:
    priority: 8
    merge: {within: 0.25mm}
    symbol: {label: Lake, fill: '#99ccff', color: '#2288dd'}
    constraints:
      size: {min_area: 0.5mm2}

  rivers:
    priority: 8
    group_by: [name]    # the pieces of one name are kept and dropped together
    symbol: {label: River, color: '#2288dd'}
    constraints:
      legibility: {line_width: 0.2mm}
      size: {min_length: 10mm}

  railways:
    priority: 7
    character: built
    keep: status = 'main'
    symbol: {label: Railway, color: '#000000'}
    constraints:
      legibility: {line_width: 0.25mm}

  roads:
    priority: 5
    character: built
    rank: {field: class, order: [national, primary, secondary, local, street]}
    symbol: {label: Road, color: '#ffffff', casing: '#444444'}
    constraints:
      legibility: {line_width: 0.45mm}
      density: {min_mesh: 4mm2, min_dangle: 2mm, serves: [builtup, places]}
    overrides:
      - where: class = 'street'
        priority: 4
        symbol: {label: Street}
        constraints: {legibility: {line_width: 0.35mm}}
      - where: class in ('national', 'primary')
        priority: 6
        symbol: {label: Main road, color: '#ee5544'}
        constraints: {legibility: {line_width: 0.7mm}}

  buildings:
    priority: 3
    character: building
    protect: kind in ('church', 'chapel', 'school')
    blocks: {built_up: builtup}    # blocks that are too dense join the built-up areas
    symbol: {label: Building, fill: '#000000'}
    constraints:
      legibility:
        line_width: 0mm
        clear_of: {buildings: 0.15mm, roads: 0mm, railways: 0mm, rivers: 0mm, lakes: 0mm, land: 0mm}
      size: {min_area: 0.16mm2}
    overrides:
      - where: kind in ('church', 'chapel', 'school')
        symbol: {label: Public building, fill: '#aa0000'}

  # What keeps clear only of itself lies under or over the lines, and follows them.
  builtup:
    priority: 2
    group_by: [name]
    merge: {within: 1mm}
    symbol: {label: Built-up area, fill: '#e8c8b8'}
    constraints:
      legibility: {line_width: 0mm, min_gap: 0.3mm, clear_of: [builtup]}
      size: {min_area: 8mm2, too_small: {to_point: places}}

  places:
    priority: 1
    keep: false
    rank: {field: population}
    symbol: {label: Place, color: '#000000', fill: '#ffffff'}
    constraints:
      legibility: {symbol_size: 1mm, clear_of: [places]}
      accuracy: {max_shift: 1mm}

  contours:
    contours: {height: elevation, interval: auto}
    symbol: {label: Contour, color: '#cc9966'}
    constraints:
      legibility: {line_width: 0.08mm, clear_of: [contours]}

relations:
  - {layer: builtup, inside: land, repair: clip}

# An entry changes only what it names.
series:
  - scale: 1:50000
  - scale: 1:100000
  - scale: 1:250000
    layers:
      roads: {keep: class <> 'street'}
      builtup: {constraints: {size: {min_area: 1mm2, too_small: eliminate}}}
  - scale: 1:500000
    layers:
      roads: {keep: "class in ('national', 'primary', 'secondary')"}
      rivers: {keep: name is not null}
      buildings: {keep: false, protect: false}
      places: {keep: class <> 'hamlet'}
  - scale: 1:1000000
    layers:
      roads: {keep: "class in ('national', 'primary')"}
      rivers: {keep: name is not null}
      buildings: {keep: false, protect: false}
      places: {keep: class = 'town'}
