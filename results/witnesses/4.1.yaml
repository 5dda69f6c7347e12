format: 1
problem: k_median
k: 3
centers: sites
points:
- [49.79, 71.5]
- [85.23, 91.89]
- [6.21, 48.02]
- [44.31, 74.16]
- [84.06, 86.15]
- [4.79, 46.85]
- [43.09, 75.24]
- [82.8, 93.07]
- [3.57, 57.75]
items:
- name: i1
  cost: 1.0
  values: [0, 6]
  probs: [0.75, 0.25]
- name: i2
  cost: 1.0
  values: [2, 5]
  probs: [0.45, 0.55]
- name: i3
  cost: 1.0
  values: [5, 8]
  probs: [0.28, 0.72]
- name: i4
  cost: 1.0
  values: [1, 4]
  probs: [0.9, 0.1]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.51, 0.49]
- name: i6
  cost: 1.0
  values: [2, 3]
  probs: [0.77, 0.23]
- name: i7
  cost: 1.0
  values: [5, 7]
  probs: [0.17, 0.83]
- name: i8
  cost: 1.0
  values: [0, 1]
  probs: [0.81, 0.19]
- name: i9
  cost: 1.0
  values: [5, 8]
  probs: [0.15, 0.85]
