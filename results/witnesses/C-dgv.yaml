format: 1
problem: knapsack_sizes
capacity: 25.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 4.0
  values: [4.0, 1214.5]
  probs: [0.991, 0.009]
- name: i2
  cost: 1.0
  profit: 7.0
  values: [0.0, 69.2]
  probs: [0.874, 0.126]
- name: i3
  cost: 1.0
  profit: 2.0
  values: [0.0, 31.1]
  probs: [0.683, 0.317]
- name: i4
  cost: 1.0
  profit: 6.0
  values: [4.0, 2600.6]
  probs: [0.995, 0.005]
- name: i5
  cost: 1.0
  profit: 9.0
  values: [0.0, 59.5]
  probs: [0.824, 0.176]
- name: i6
  cost: 1.0
  profit: 5.0
  values: [0.0, 22.2]
  probs: [0.355, 0.645]
