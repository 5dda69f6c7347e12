format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 18.3
  values: [6.3, 400.0]
  probs: [0.45, 0.55]
- name: i2
  cost: 1.0
  profit: 4000.0
  values: [3.0, 4000.0]
  probs: [0.00248, 0.99752]
- name: i3
  cost: 1.0
  profit: 4.5
  values: [1.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 3.9
  values: [1.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  profit: 4000.0
  values: [6.0, 4000.0]
  probs: [0.0014, 0.9986]
