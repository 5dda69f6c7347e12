format: 1
problem: knapsack_sizes
capacity: 7.0
selection: probed
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 4.4
  values: [0.8]
  probs: [1.0]
- name: i2
  cost: 1.0
  profit: 21.0
  values: [6.0, 30.0]
  probs: [0.43, 0.57]
- name: i3
  cost: 1.0
  profit: 21.6
  values: [3.0, 50.0]
  probs: [0.3743, 0.6257]
- name: i4
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  profit: 12.94
  values: [7.0, 50.0]
  probs: [0.96, 0.04]
- name: i7
  cost: 1.0
  profit: 5.732
  values: [3.0, 30.0]
  probs: [0.99, 0.01]
