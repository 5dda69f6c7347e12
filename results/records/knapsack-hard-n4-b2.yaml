format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.0
  size: 6.0
  values: [1.39, 860.0]
  probs: [0.99773, 0.00227]
- name: i2
  cost: 1.0
  size: 3.0
  values: [0.0, 916.0]
  probs: [0.998485, 0.001515]
- name: i3
  cost: 1.0
  size: 3.0
  values: [0.0, 3.34]
  probs: [0.584, 0.416]
- name: i4
  cost: 1.0
  size: 0.0
  values: [0.0]
  probs: [1.0]
