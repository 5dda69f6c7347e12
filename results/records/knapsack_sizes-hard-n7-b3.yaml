format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 4.96
  values: [3.0, 200.0]
  probs: [0.38, 0.62]
- name: i2
  cost: 1.0
  profit: 1.63
  values: [4.0, 100.0]
  probs: [0.97, 0.03]
- name: i3
  cost: 1.0
  profit: 8.0
  values: [1.0, 8.0]
  probs: [0.17, 0.83]
- name: i4
  cost: 1.0
  profit: 2.6
  values: [4.0, 70.0]
  probs: [0.56, 0.44]
- name: i5
  cost: 1.0
  profit: 4.3
  values: [5.0, 100.0]
  probs: [0.39, 0.61]
- name: i6
  cost: 1.0
  profit: 4.7
  values: [5.0, 100.0]
  probs: [0.32, 0.68]
- name: i7
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
