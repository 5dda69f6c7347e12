format: 1
problem: k_median
k: 3
centers: sites
points:
- [4.76, 44.52]
- [95.1, 61.23]
- [81.98, 60.45]
- [-0.77, 40.49]
- [91.83, 55.04]
- [84.42, 50.87]
- [-0.72, 38.32]
- [96.78, 39.55]
- [93.28, 56.49]
items:
- name: i1
  cost: 1.5
  values: [0, 2]
  probs: [0.51, 0.49]
- name: i2
  cost: 1.0
  values: [1, 2]
  probs: [0.79, 0.21]
- name: i3
  cost: 1.0
  values: [0, 1]
  probs: [0.73, 0.27]
- name: i4
  cost: 1.5
  values: [2, 4]
  probs: [0.33, 0.67]
- name: i5
  cost: 1.0
  values: [0, 8]
  probs: [0.57, 0.43]
- name: i6
  cost: 1.5
  values: [5, 7]
  probs: [0.62, 0.38]
- name: i7
  cost: 2.0
  values: [3, 7]
  probs: [0.4, 0.6]
- name: i8
  cost: 2.0
  values: [0, 1]
  probs: [0.59, 0.41]
- name: i9
  cost: 1.5
  values: [1, 7]
  probs: [0.72, 0.28]
