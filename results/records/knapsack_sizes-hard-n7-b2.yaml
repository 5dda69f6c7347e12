format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 5.6
  values: [3.0, 2000.0]
  probs: [0.4, 0.6]
- name: i2
  cost: 1.0
  profit: 2.33
  values: [5.0, 300.0]
  probs: [0.96, 0.04]
- name: i3
  cost: 1.0
  profit: 70.0
  values: [1.0, 10.0]
  probs: [0.045, 0.955]
- name: i4
  cost: 1.0
  profit: 8.5
  values: [6.2, 200.0]
  probs: [0.313, 0.687]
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
- name: i7
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
