# How the probability of failure and the plans change with the number of links.
notebook: 01_chain_rbi
grid:
  n_links: [20, 50, 154, 500]
