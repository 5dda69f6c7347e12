format: 1
problem: steiner_tree
distances:
- [0.0, 5.0, 8.0, 8.0, 2.0]
- [5.0, 0.0, 3.0, 3.0, 3.0]
- [8.0, 3.0, 0.0, 6.0, 6.0]
- [8.0, 3.0, 6.0, 0.0, 6.0]
- [2.0, 3.0, 6.0, 6.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [2, 4]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0, 1, 3]
  probs: [0.5, 0.3, 0.2]
- name: i3
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [1, 4]
  probs: [0.98, 0.02]
- name: i6
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [1]
  probs: [1.0]
