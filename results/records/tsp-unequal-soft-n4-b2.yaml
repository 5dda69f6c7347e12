format: 1
problem: tsp
distances:
- [0.0, 200.0, 13.0]
- [200.0, 0.0, 187.0]
- [13.0, 187.0, 0.0]
items:
- name: i1
  cost: 2.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 2.0
  values: [0, 1, 2]
  probs: [0.3085, 0.4865, 0.205]
- name: i3
  cost: 2.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i4
  cost: 0.1
  values: [0, 1]
  probs: [0.5, 0.5]
