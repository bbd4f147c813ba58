# The long-term stress over top spacing and tension. Runs of two floater periods keep it short.
notebook: 04_riser_collision
parameters: {duration: 300}
grid:
  top_spacing: [10, 15, 25]
  top_tension_ratio: [1.8, 2.2]
