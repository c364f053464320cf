# Version 1 of the rule language. It must keep its meaning for good: add to it, but change nothing.
version: 1
name: "Sheet 12: the estuary"
extends: default
scale: 1:50,000
character: natural

constraints:
  legibility: {line_width: 0.15mm, min_gap: 0.25mm, tolerance: 0.04mm, importance: 9, hard: true}
  accuracy: {max_shift: 20m, max_loss: 0.03km, importance: 7, hard: false}
  topology: {importance: 10, hard: true}
  shape: {max_area_change: 5%, keep_critical_points: false, importance: 2.5, hard: false}
  size: {min_area: 0.4mm2, too_small: enlarge, importance: 4, hard: false}

operators:
  A: [relax, gaussian]
  B: [{gaussian: {sigma: 0.1mm}}, fill]
  C: [depress]
  D: []
  group: [relax]
  feature: [enlarge, eliminate]

search: {max_states: 12, max_rounds: 3}

other_layers: drop
layers:
  shore:
  dikes:
    priority: 8
    character: built
    keep: status <> 'planned'
    constraints:
      size: {min_area: 2000m2, too_small: keep}
    overrides:
      - where: kind = 'sea'
        priority: 9
        constraints:
          legibility: {line_width: 0.3mm}
        operators:
          A: [simplify]
  drains:
    rank: {field: kind, order: [main, "007", 3]}
    group_by: [name]
    domains:
      kind: [main, "007", 3]
      depth: {min: -2.5, max: 4, required: true}
    constraints:
      size: {min_length: 4mm}
      density: {min_mesh: 2mm2, min_dangle: 1mm, serves: [farms], reach: 40m}
  farms:
    merge: {within: 0.5mm}
    constraints:
      legibility: {symbol_size: 0.6mm}
      size: {too_small: {to_point: farms}}

relations:
  - {layer: farms, inside: shore, repair: clip}

series:
  - {scale: 1:100000, layers: {drains: {keep: kind = 'main'}}}
