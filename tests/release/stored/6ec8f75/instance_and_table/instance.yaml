format: 1
problem: knapsack
capacity: 10.0
selection: any
fractional: false
items:
- name: drill
  cost: 1.0
  size: 6.0
  values: [0.0, 40.0]
  probs: [0.7, 0.3]
- name: survey
  cost: 1.0
  size: 4.0
  values: [2.0, 14.0]
  probs: [0.5, 0.5]
- name: licence
  cost: 1.5
  size: 10.0
  values: [5.0, 20.0, 90.0]
  probs: [0.6, 0.3, 0.1]
- name: lease
  cost: 1.0
  size: 5.0
  values: [4.0, 18.0]
  probs: [0.4, 0.6]
- name: option
  cost: 0.5
  size: 3.0
  values: [0.0, 30.0]
  probs: [0.85, 0.15]
