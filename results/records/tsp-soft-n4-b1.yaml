format: 1
problem: tsp
distances:
- [0.0, 2.0]
- [2.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.4975, 0.5025]
- name: i2
  cost: 1.0
  values: [0, 1]
  probs: [0.4975, 0.5025]
- name: i3
  cost: 1.0
  values: [0, 1]
  probs: [0.4976, 0.5024]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.4975, 0.5025]
