format: 1
problem: knapsack_sizes
capacity: 6.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 6.1
  values: [3.0, 4.0, 30.0]
  probs: [0.16, 0.32, 0.52]
- name: i2
  cost: 1.0
  profit: 6.14
  values: [5.0, 100.0]
  probs: [0.62, 0.38]
- name: i3
  cost: 1.0
  profit: 2.0
  values: [2.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 4.14
  values: [2.4, 20.0]
  probs: [0.705, 0.295]
