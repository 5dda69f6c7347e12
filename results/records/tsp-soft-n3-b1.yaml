format: 1
problem: tsp
distances:
- [0.0]
items:
- name: i1
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0]
  probs: [1.0]
