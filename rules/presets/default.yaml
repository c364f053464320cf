# The built-in defaults. All rules start from these.
version: 1
character: natural

constraints:
  legibility: {line_width: 0.1mm, min_gap: 0.2mm, tolerance: 0.05mm, min_edge: 0.25mm, move_islands: false,
               symbol_size: 0mm, importance: 10, hard: false}
  accuracy: {max_shift: 0.25mm, max_displacement: 0mm, max_loss: 0.25mm, importance: 8, hard: false}
  topology: {snap: 0.02mm, importance: 10, hard: true}
  shape: {max_area_change: 10%, max_class_change: 0%, keep_critical_points: true, min_radius: 0mm, importance: 5,
          hard: false}
  size: {min_area: 0.25mm2, min_width: 0.35mm, min_length: 0mm, too_small: auto, importance: 6, hard: false}
  density: {min_mesh: 0mm2, min_dangle: 0mm, reach: 1mm, loop_cover: 0%, drop_side: auto, drop_orphans: false,
            drop_coincident: false, cut_off: auto}

operators:
  A: [gaussian, relax, fill]
  B: [gaussian, relax, fill]
  C: [depress, relax]
  D: [simplify, gaussian, relax]
  group: [depress, relax, fill, gaussian, simplify]
  feature: [eliminate, enlarge, relax]
  island: [move_island]
  area: [merge, to_line, to_point]
  mesh: [{junction: {roundness: 55%}}, median, junction, absorb]
  cluster: [aggregate, typify, eliminate]
  point: [carry, displace, eliminate]
  relation: [clip, displace, eliminate]
  network: [drop_side]
  object: [eliminate]
  conflict: [schematize, spread, propagate]
  contour: [eliminate, mark_index, enlarge_summit, mask]
  building: [simplify_walls, square, widen_wing, enlarge, rectangle]
  block: [build_up, displace, amalgamate, typify, eliminate]
  face: [share_out, merge, amalgamate, enlarge, widen]
  archipelago: [typify]

selection: {strategy: none, simplifier: auto, step: 0.02mm, max_tolerance: 1mm, resolution: 0.25mm}

search: {max_states: 10, max_rounds: 6}
