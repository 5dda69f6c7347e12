format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 4000.0
  values: [0.7, 4000.0]
  probs: [0.003, 0.997]
- name: i3
  cost: 1.0
  profit: 6.0
  values: [0.4]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 6.0
  values: [0.6]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 24.0
  values: [7.0, 90.0]
  probs: [0.5, 0.5]
