# Made study_1.gpkg:  perkal tune format_1_source.geojson --study study-v1.yaml -o study_1.gpkg
version: 1
rules: {extends: default, scale: 1:1000000}
vary:
  constraints.legibility.min_gap: 0.1mm..0.3mm
  operators.A: [[gaussian, relax], [{gaussian: {sigma: 0.1mm}}]]
minimize: pockets
maximize: [buffer_share]
measure: [frechet]
trials: 4
seed: 7
max_trials: 10
