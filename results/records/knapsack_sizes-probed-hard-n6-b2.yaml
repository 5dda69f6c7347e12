format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 2.856
  values: [4.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 1.4
  values: [1.4]
  probs: [1.0]
- name: i3
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 2.26
  values: [3.0, 9.0]
  probs: [0.675, 0.325]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  profit: 2.84
  values: [0.4, 1.04, 7.0]
  probs: [0.455, 0.024, 0.521]
