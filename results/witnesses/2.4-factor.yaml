format: 2
problem: knapsack
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 2
  cost: 1.001
  size: 1.0
  values: [0.0, 1.0]
  probs: [0.999, 0.001]
