format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 1.9204
  values: [4.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 1.0495
  values: [2.0, 30.0]
  probs: [0.939, 0.061]
- name: i3
  cost: 1.0
  profit: 1.92
  values: [0.9, 9.0]
  probs: [0.487, 0.513]
- name: i4
  cost: 1.0
  profit: 2.165
  values: [0.0, 6.0]
  probs: [0.2216, 0.7784]
- name: i5
  cost: 1.0
  profit: 1.92
  values: [2.3, 7.0]
  probs: [0.513, 0.487]
