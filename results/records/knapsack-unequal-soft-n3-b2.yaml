format: 1
problem: knapsack
capacity: 8.0
selection: any
fractional: false
items:
- name: i1
  cost: 1.1
  size: 6.0
  values: [0.0, 173.3]
  probs: [0.99107, 0.00893]
- name: i2
  cost: 1.0
  size: 1.0
  values: [0.0, 142.2]
  probs: [0.989122, 0.010878]
- name: i3
  cost: 1.2
  size: 7.002
  values: [0.192, 2.9114]
  probs: [0.5018, 0.4982]
