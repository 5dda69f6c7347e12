format: 2
problem: knapsack_sizes
capacity: 9.0
selection: probed
fractional: false
items:
- name: a
  copies: 1993
  cost: 1.0
  profit: 20000.0
  values: [7.0, 300.0]
  probs: [0.0039988, 0.9960012]
