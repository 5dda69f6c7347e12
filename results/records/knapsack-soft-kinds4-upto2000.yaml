format: 2
problem: knapsack
capacity: 9.0
selection: any
fractional: false
items:
- name: a
  copies: 1927
  cost: 1.0
  size: 8.0
  values: [0.0, 0.4]
  probs: [0.9959694, 0.0040306]
