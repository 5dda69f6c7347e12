format: 1
problem: knapsack_sizes
capacity: 21.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  profit: 8.0
  values: [1.0, 14.9]
  probs: [0.347, 0.653]
- name: i2
  cost: 1.0
  profit: 6.0
  values: [0.0, 1767.3]
  probs: [0.994, 0.006]
- name: i3
  cost: 1.0
  profit: 7.0
  values: [0.0, 1508.9]
  probs: [0.992, 0.008]
- name: i4
  cost: 1.0
  profit: 6.0
  values: [0.0, 732.8]
  probs: [0.991, 0.009]
