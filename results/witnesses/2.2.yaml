format: 2
problem: knapsack
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 10
  cost: 1.0
  size: 1.0
  values: [0.0, 1.0]
  probs: [0.8333333333333334, 0.16666666666666666]
