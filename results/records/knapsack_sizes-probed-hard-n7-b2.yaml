format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 2.78
  values: [4.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 1.39
  values: [1.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 2.15
  values: [3.4, 8.0]
  probs: [0.666, 0.334]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  profit: 2.78
  values: [0.4, 1.0, 7.0]
  probs: [0.474, 0.024, 0.502]
- name: i7
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
