format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 5.424
  values: [3.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  profit: 4.535
  values: [1.4, 10.0]
  probs: [0.5995, 0.4005]
- name: i4
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 5.424
  values: [1.2, 30.0]
  probs: [0.4988, 0.5012]
