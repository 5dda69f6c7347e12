format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 5.86
  values: [4.4, 2000.0]
  probs: [0.405, 0.595]
- name: i2
  cost: 1.0
  profit: 2.5
  values: [3.0, 300.0]
  probs: [0.95, 0.05]
- name: i3
  cost: 1.0
  profit: 49.6
  values: [2.0, 8.0]
  probs: [0.0688, 0.9312]
- name: i4
  cost: 1.0
  profit: 9.0
  values: [6.0, 300.0]
  probs: [0.316, 0.684]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
