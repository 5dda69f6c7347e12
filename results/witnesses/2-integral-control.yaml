format: 1
problem: knapsack
capacity: 100.0
selection: probed
fractional: true
items:
- name: small
  cost: 1.0
  size: 1.0
  values: [2.0, 3.0]
  probs: [0.5, 0.5]
- name: full
  cost: 1.0
  size: 100.0
  values: [90.0, 100.0]
  probs: [0.5, 0.5]
