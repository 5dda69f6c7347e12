format: 2
problem: knapsack
capacity: 100.0
selection: probed
fractional: true
items:
- name: large
  copies: 2
  cost: 1.0
  size: 51.0
  values: [90.0, 100.0]
  probs: [0.5, 0.5]
