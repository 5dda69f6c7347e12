format: 1
problem: k_median
k: 2
centers: any
points:
- [92.45, 36.05]
- [85.63, 78.58]
- [70.27, 19.75]
- [93.93, 29.43]
- [96.26, 91.22]
- [74.05, 26.18]
- [101.91, 23.45]
- [100.39, 86.7]
items:
- name: i1
  cost: 1.0
  values: [4, 6]
  probs: [0.67, 0.33]
- name: i2
  cost: 1.0
  values: [0, 4]
  probs: [0.14, 0.86]
- name: i3
  cost: 1.0
  values: [4, 6]
  probs: [0.59, 0.41]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.89, 0.11]
- name: i5
  cost: 1.0
  values: [1, 4]
  probs: [0.18, 0.82]
- name: i6
  cost: 1.0
  values: [3, 5]
  probs: [0.45, 0.55]
- name: i7
  cost: 1.0
  values: [2, 6]
  probs: [0.64, 0.36]
- name: i8
  cost: 1.0
  values: [1, 3]
  probs: [0.32, 0.68]
