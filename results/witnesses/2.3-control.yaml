format: 2
problem: knapsack
capacity: 12.0
selection: probed
fractional: true
items:
- name: i1
  copies: 13
  cost: 1.0
  size: 4.0
  values: [9.3, 26.67]
  probs: [0.7405674582451744, 0.25943254175482555]
