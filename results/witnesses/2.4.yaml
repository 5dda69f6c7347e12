format: 2
problem: knapsack
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 60
  cost: 1.0
  size: 1.0
  values: [0.0, 1.0]
  probs: [0.9285714285714286, 0.07142857142857142]
