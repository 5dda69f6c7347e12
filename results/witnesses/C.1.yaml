format: 1
problem: knapsack_sizes
capacity: 40.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 6.0
  values: [0.0, 55.0]
  probs: [0.61, 0.39]
- name: i2
  cost: 1.0
  profit: 1.0
  values: [0.0, 72.1]
  probs: [0.79, 0.21]
- name: i3
  cost: 1.0
  profit: 3.0
  values: [0.0, 62.8]
  probs: [0.72, 0.28]
- name: i4
  cost: 1.0
  profit: 5.0
  values: [0.0, 62.6]
  probs: [0.53, 0.47]
