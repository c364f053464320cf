# The lengths for a screen, which resolves less than print. A web map starts from these.
version: 1

constraints:
  legibility: {line_width: 0.75px, min_gap: 1px, tolerance: 0.25px}
  accuracy: {max_shift: 1.5px, max_loss: 1.5px}
  size: {min_area: 8px2}
