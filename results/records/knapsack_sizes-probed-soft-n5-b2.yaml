format: 1
problem: knapsack_sizes
capacity: 3.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 8.4
  values: [0.0, 3.0, 7.0]
  probs: [0.03, 0.67, 0.3]
- name: i2
  cost: 1.0
  profit: 5.3
  values: [1.0, 20.0]
  probs: [0.66, 0.34]
- name: i3
  cost: 1.0
  profit: 7.5
  values: [1.0, 10.0]
  probs: [0.46, 0.54]
- name: i4
  cost: 1.0
  profit: 6.4
  values: [0.7, 70.0]
  probs: [0.55, 0.45]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
