# How the cheapest inspection plan changes with what a failure costs.
notebook: 01_chain_rbi
grid:
  cost_ratio: [2.5, 90, 120, 500, 1500, 3500]
