format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 5.47
  values: [3.0, 2000.0]
  probs: [0.38, 0.62]
- name: i2
  cost: 1.0
  profit: 2.15
  values: [4.4, 300.0]
  probs: [0.96, 0.04]
- name: i3
  cost: 1.0
  profit: 50.5
  values: [2.0, 8.0]
  probs: [0.054, 0.946]
- name: i4
  cost: 1.0
  profit: 8.2
  values: [6.0, 200.0]
  probs: [0.337, 0.663]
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
