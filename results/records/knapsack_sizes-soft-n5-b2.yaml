format: 1
problem: knapsack_sizes
capacity: 7.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  profit: 32.48
  values: [7.0, 30.0]
  probs: [0.386, 0.614]
- name: i2
  cost: 1.0
  profit: 3716.0
  values: [2.0, 4000.0]
  probs: [0.00532, 0.99468]
- name: i3
  cost: 1.0
  profit: 1.614
  values: [1.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  profit: 10.92
  values: [2.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  profit: 1416.0
  values: [6.0, 4000.0]
  probs: [0.0055, 0.9945]
