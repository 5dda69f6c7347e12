format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 4.0
  values: [4.0, 2000.0]
  probs: [0.65, 0.35]
- name: i2
  cost: 1.0
  profit: 5.5
  values: [6.0, 200.0]
  probs: [0.73, 0.27]
- name: i3
  cost: 1.0
  profit: 30.0
  values: [2.0, 9.0]
  probs: [0.02, 0.98]
- name: i4
  cost: 1.0
  profit: 4.0
  values: [2.0, 1000.0]
  probs: [0.47, 0.53]
- name: i5
  cost: 1.0
  profit: 2.3
  values: [4.0]
  probs: [1.0]
