format: 1
problem: spanning_tree
points:
- [79.65, 78.15]
- [68.6, 29.85]
- [87.52, 102.42]
- [87.31, 75.1]
- [69.77, 30.5]
- [70.01, 100.3]
- [81.68, 72.72]
- [87.04, 31.04]
items:
- name: i1
  cost: 1.0
  values: [3, 6]
  probs: [0.18, 0.82]
- name: i2
  cost: 2.0
  values: [4, 7]
  probs: [0.86, 0.14]
- name: i3
  cost: 1.0
  values: [0, 4]
  probs: [0.64, 0.36]
- name: i4
  cost: 2.0
  values: [4, 6]
  probs: [0.24, 0.76]
- name: i5
  cost: 1.5
  values: [5, 7]
  probs: [0.23, 0.77]
- name: i6
  cost: 1.0
  values: [1, 6]
  probs: [0.41, 0.59]
- name: i7
  cost: 1.0
  values: [1, 5]
  probs: [0.57, 0.43]
- name: i8
  cost: 1.0
  values: [2, 6]
  probs: [0.74, 0.26]
