# The simulated platform in the thesis's three depths, with the weather ahead and on a corner.
# Each run takes about a minute on two cores the first time.
notebook: 03_midgard_contour_line
parameters: {n_seeds: 10}
grid:
  depth: [175, 263, 526]
  heading: [0, 315]
