format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 3.0
  values: [0.8]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 7.0
  values: [4.0, 10.0]
  probs: [0.764, 0.236]
- name: i3
  cost: 1.0
  profit: 3.0
  values: [0.6]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 3.0
  values: [1.0]
  probs: [1.0]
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
  profit: 7.0
  values: [0.7, 200.0]
  probs: [0.44, 0.56]
