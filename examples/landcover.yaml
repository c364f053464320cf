# Rules for any partition with numeric class codes, such as CORINE or NLCD: see docs/land-cover.md.
version: 1
name: Land cover
layers:
  landcover:
    coverage: {class: code, similarity: digits}
    constraints:
      # Faces are told apart by their colours, and have no outline.
      legibility: {line_width: 0mm, min_gap: 0.5mm, tolerance: 0mm}
      accuracy: {max_shift: 0.5mm, max_loss: 0.5mm}
      size: {min_area: 4mm2, min_width: 0.5mm}
      shape: {max_class_change: 10%}
