format: 1
problem: knapsack_sizes
capacity: 7.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 3.07
  values: [2.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 12.1
  values: [5.2, 20.0]
  probs: [0.417, 0.583]
- name: i3
  cost: 1.0
  profit: 12.1
  values: [2.0, 100.0]
  probs: [0.393, 0.607]
- name: i4
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 8.06
  values: [1.6, 90.0]
  probs: [0.294, 0.706]
- name: i6
  cost: 1.0
  profit: 6.88
  values: [7.0, 20.0]
  probs: [0.976, 0.024]
