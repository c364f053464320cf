# The epsilon-segment method of Mitropoulos (2023), with searches in place of his choices by eye.
version: 1

operators:
  A: [balloon, carve, widen, fill, join, gaussian]
  B: [balloon, carve, widen, fill, join, gaussian]
  C: [depress, widen, balloon, carve, join]
  D: [bendsimplify, join, gaussian, simplify]
  group: [widen, balloon, carve, fill, join, gaussian, simplify]
  feature: [eliminate, enlarge, widen, carve]

search: {max_states: 12, max_rounds: 8}
