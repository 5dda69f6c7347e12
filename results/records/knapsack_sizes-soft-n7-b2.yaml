format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 2600.0
  values: [0.7, 3000.0]
  probs: [0.0046, 0.9954]
- name: i3
  cost: 1.0
  profit: 8.0
  values: [1.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 7.0
  values: [2.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 40.0
  values: [6.05, 40.0]
  probs: [0.3, 0.7]
- name: i6
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  profit: 30.0
  values: [6.31, 100.0]
  probs: [0.5, 0.5]
