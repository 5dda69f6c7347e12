format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 8.0
  values: [1.238, 313.5]
  probs: [0.99432, 0.00568]
- name: i2
  cost: 1.0
  size: 0.8
  values: [0.0, 280.0]
  probs: [0.99558, 0.00442]
- name: i3
  cost: 1.0
  size: 3.0
  values: [0.0, 3.016]
  probs: [0.5896, 0.4104]
