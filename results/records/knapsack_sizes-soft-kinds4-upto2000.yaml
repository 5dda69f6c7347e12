format: 2
problem: knapsack_sizes
capacity: 9.0
selection: any
fractional: false
items:
- name: a
  copies: 1993
  cost: 1.0
  profit: 700.0
  values: [5.0, 30.0]
  probs: [0.0039987, 0.9960013]
