format: 2
problem: knapsack
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 1993
  cost: 1.0
  size: 1.0
  values: [0.0, 1.0]
  probs: [0.996, 0.004]
