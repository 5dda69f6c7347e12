format: 1
problem: tsp
distances:
- [0.0, 2.0]
- [2.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.4995, 0.5005]
- name: i2
  cost: 1.0
  values: [0, 1]
  probs: [0.4995, 0.5005]
- name: i3
  cost: 1.0
  values: [0, 1]
  probs: [0.4995, 0.5005]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.4995, 0.5005]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.4995, 0.5005]
