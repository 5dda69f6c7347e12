format: 2
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: true
items:
- name: needle
  copies: 176
  cost: 1.0
  profit: 1.0
  values: [1.0, 2.0]
  probs: [0.023255813953488372, 0.9767441860465116]
