format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 24.6
  values: [7.0, 80.0]
  probs: [0.411, 0.589]
- name: i2
  cost: 1.0
  profit: 4050.0
  values: [2.0, 4000.0]
  probs: [0.00357, 0.99643]
- name: i3
  cost: 1.0
  profit: 4.0
  values: [1.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 6.1
  values: [1.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
