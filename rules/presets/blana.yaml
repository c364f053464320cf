# Blana (2022): simplify each line at a sweep of tolerances, and choose among the results by
# clustering. Nothing is widened or displaced, so narrow places remain and are reported.
version: 1
name: Blana's choice among simplified candidates

selection: {strategy: blana}

operators:
  A: []
  B: []
  C: []
  D: []
  group: []
  feature: [eliminate]
