format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 2.0
  values: [2.47, 1038.0]
  probs: [0.99674, 0.00326]
- name: i2
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  size: 8.0
  values: [0.0, 5.84]
  probs: [0.578, 0.422]
