format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 6.3
  values: [1.217, 391.0]
  probs: [0.99546, 0.00454]
- name: i2
  cost: 1.0
  size: 2.0
  values: [0.0, 383.0]
  probs: [0.99682, 0.00318]
- name: i3
  cost: 1.0
  size: 4.0
  values: [0.0, 2.985]
  probs: [0.5923, 0.4077]
