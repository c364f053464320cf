# What each default buys on the Dalmatian coast. Each key has its default first, then a rival.
#   perkal tune examples/dalmatia.gpkg --study examples/defaults-study.yaml -o defaults.gpkg
version: 1
rules: {scale: 1:2000000}

vary:
  constraints.accuracy.max_shift: [0.25mm, 0.15mm]
  constraints.accuracy.importance: [8, 30]
  constraints.shape.keep_critical_points: [true, false]
  operators.B: [[gaussian, relax, fill], [relax, gaussian, fill]]
  operators.group: [[depress, relax, fill, gaussian, simplify], [relax, gaussian, simplify]]
  search.max_rounds: [6, 3]

minimize: [violations, lost_share]
