format: 1
problem: spanning_tree
distances:
- [0.0, 6161.0, 6876.0, 3081.0]
- [6161.0, 0.0, 10000.0, 3081.0]
- [6876.0, 10000.0, 0.0, 6919.0]
- [3081.0, 3081.0, 6919.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [1, 2]
  probs: [0.6876, 0.3124]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.444, 0.556]
- name: i5
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [0]
  probs: [1.0]
