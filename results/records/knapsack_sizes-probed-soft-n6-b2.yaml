format: 1
problem: knapsack_sizes
capacity: 3.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 8.2
  values: [0.0, 2.4, 6.0]
  probs: [0.02, 0.74, 0.24]
- name: i2
  cost: 1.0
  profit: 5.1
  values: [1.0, 30.0]
  probs: [0.7, 0.3]
- name: i3
  cost: 1.0
  profit: 6.4
  values: [0.9, 9.0]
  probs: [0.56, 0.44]
- name: i4
  cost: 1.0
  profit: 6.0
  values: [0.7, 70.0]
  probs: [0.6, 0.4]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  profit: 7.0
  values: [1.0, 60.0]
  probs: [0.5, 0.5]
