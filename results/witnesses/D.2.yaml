format: 1
problem: spanning_tree
points:
- [-1.09, 0.0]
- [2.33, 0.0]
- [8.27, 0.0]
- [10.4, 0.0]
- [-12.12, 0.0]
- [76.62, 0.0]
- [172.82, 0.0]
- [262.5, 0.0]
items:
- name: i1
  cost: 1.0
  values: [3, 6]
  probs: [0.989, 0.011]
- name: i2
  cost: 1.0
  values: [5, 6]
  probs: [0.746, 0.254]
- name: i3
  cost: 1.0
  values: [0, 6]
  probs: [0.991, 0.009]
- name: i4
  cost: 1.0
  values: [2, 5]
  probs: [0.377, 0.623]
- name: i5
  cost: 1.0
  values: [2, 4]
  probs: [0.998, 0.002]
- name: i6
  cost: 1.0
  values: [0, 5]
  probs: [0.97, 0.03]
- name: i7
  cost: 1.0
  values: [2, 6]
  probs: [0.503, 0.497]
- name: i8
  cost: 1.0
  values: [4, 6]
  probs: [0.938, 0.062]
