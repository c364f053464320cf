# yaml-language-server: $schema=../rules/perkal.schema.json
# island.gpkg with its lines at their printed width. docs/displacement.md explains the keys.
version: 1
name: An invented island, as printed
scale: 1:500000

constraints:
  legibility: {min_gap: 0.15mm, tolerance: 0.02mm}
  accuracy: {max_displacement: 0.75mm}

layers:
  land:
    priority: 9
    symbol: {label: Land, fill: '#faf8ee', color: '#2288dd'}

  lakes:
    priority: 8
    symbol: {label: Lake, fill: '#99ccff', color: '#2288dd'}

  rivers:
    priority: 8
    group_by: [name]
    symbol: {label: River, color: '#2288dd'}
    constraints:
      legibility: {line_width: 0.2mm}
      size: {min_length: 10mm}

  railways:
    priority: 7
    character: built
    symbol: {label: Railway, color: '#000000'}
    constraints:
      legibility: {line_width: 0.25mm}
      shape: {min_radius: 1.5mm}
      density: {min_mesh: 2mm2, min_dangle: 2mm}

  roads:
    priority: 5
    character: built
    rank: {field: class, order: [national, primary, secondary, local]}
    symbol: {label: Road, color: '#ffffff', casing: '#444444'}
    constraints:
      legibility: {line_width: 0.4mm}
      density: {min_mesh: 4mm2, min_dangle: 2mm}
    overrides:
      - where: class in ('national', 'primary')
        priority: 6
        symbol: {label: Main road, color: '#ee5544'}
        constraints:
          legibility: {line_width: 0.7mm}

  # Towns lie under the lines, and follow them.
  builtup:
    priority: 2
    merge: {within: 0.5mm}
    symbol: {label: Town, fill: '#e8c8b8'}
    constraints:
      legibility: {line_width: 0mm, min_gap: 0.3mm, clear_of: [builtup]}
      size: {min_area: 2mm2}

  places:
    priority: 1
    keep: class <> 'hamlet'
    rank: {field: population}
    symbol: {label: Place, color: '#000000', fill: '#ffffff'}
    constraints:
      legibility: {symbol_size: 1mm, clear_of: [places]}
