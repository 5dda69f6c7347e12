format: 1
problem: spanning_tree
distances:
- [0.0, 51.0, 100.0]
- [51.0, 0.0, 49.0]
- [100.0, 49.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0, 1, 2]
  probs: [0.25, 0.51, 0.24]
- name: i3
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i4
  cost: 1.0
  values: [0, 1, 2]
  probs: [0.485, 0.03, 0.485]
- name: i5
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i6
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
