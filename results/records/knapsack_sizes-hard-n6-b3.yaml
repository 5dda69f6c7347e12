format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 4.96
  values: [2.9, 200.0]
  probs: [0.38, 0.62]
- name: i2
  cost: 1.0
  profit: 1.63
  values: [4.0, 100.0]
  probs: [0.97, 0.03]
- name: i3
  cost: 1.0
  profit: 7.62
  values: [1.0, 8.0]
  probs: [0.171, 0.829]
- name: i4
  cost: 1.0
  profit: 2.566
  values: [4.0, 70.0]
  probs: [0.56, 0.44]
- name: i5
  cost: 1.0
  profit: 4.3
  values: [5.0, 100.0]
  probs: [0.39, 0.61]
- name: i6
  cost: 1.0
  profit: 4.714
  values: [5.0, 100.0]
  probs: [0.324, 0.676]
