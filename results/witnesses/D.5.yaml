format: 1
problem: spanning_tree
points:
- [0.0, 0.0]
- [0.0, 1.0]
- [10.0, 0.0]
- [10.0, 1.0]
- [20.0, 0.0]
- [20.0, 1.0]
- [30.0, 0.0]
- [30.0, 1.0]
- [40.0, 0.0]
- [40.0, 1.0]
- [50.0, 0.0]
- [50.0, 1.0]
- [60.0, 0.0]
- [60.0, 1.0]
- [70.0, 0.0]
- [70.0, 1.0]
items:
- name: i1
  cost: 0.1
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 2.0
  values: [2, 3]
  probs: [0.5, 0.5]
- name: i3
  cost: 2.0
  values: [4, 5]
  probs: [0.5, 0.5]
- name: i4
  cost: 2.0
  values: [6, 7]
  probs: [0.5, 0.5]
- name: i5
  cost: 2.0
  values: [8, 9]
  probs: [0.5, 0.5]
- name: i6
  cost: 2.0
  values: [10, 11]
  probs: [0.5, 0.5]
- name: i7
  cost: 2.0
  values: [12, 13]
  probs: [0.5, 0.5]
- name: i8
  cost: 0.1
  values: [14, 15]
  probs: [0.5, 0.5]
