# Rules for extension.c, which adds the constraint `longest_edge` and the operator `subdivide`.
version: 1
constraints:
  legibility:
    limits: {longest_edge: 0.8mm}
operators:
  A: [gaussian, relax, fill, {subdivide: {step: 0.6mm}}]
  B: [gaussian, relax, fill, {subdivide: {step: 0.6mm}}]
  C: [depress, relax, {subdivide: {step: 0.6mm}}]
  D: [simplify, gaussian, relax, {subdivide: {step: 0.6mm}}]
  group: [depress, relax, fill, gaussian, simplify, {subdivide: {step: 0.6mm}}]
