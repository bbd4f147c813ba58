# How the answer moves over the fractiles that NORSOK N-003 allows.
notebook: 03_midgard_contour_line
parameters: {simulate: false}
grid:
  fractile_100: [0.85, 0.90, 0.95]
  fractile_10000: [0.90, 0.95]
