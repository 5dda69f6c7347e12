format: 1
problem: steiner_tree
distances:
- [0.0, 11.0, 20.0, 15.0, 3.0]
- [11.0, 0.0, 9.0, 9.0, 8.0]
- [20.0, 9.0, 0.0, 18.0, 17.0]
- [15.0, 9.0, 18.0, 0.0, 17.0]
- [3.0, 8.0, 17.0, 17.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [2, 4]
  probs: [0.46, 0.54]
- name: i2
  cost: 1.0
  values: [0, 1, 3]
  probs: [0.53, 0.2, 0.27]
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
  values: [1]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [1]
  probs: [1.0]
