format: 1
problem: k_median
k: 3
centers: sites
points:
- [13.29, 0.0]
- [17.19, 0.0]
- [17.41, 0.0]
- [48.66, 0.0]
- [-91.8, 0.0]
- [-119.65, 0.0]
- [-173.44, 0.0]
- [243.11, 0.0]
- [996.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [3, 5]
  probs: [0.869, 0.131]
- name: i2
  cost: 1.0
  values: [1, 8]
  probs: [0.992, 0.008]
- name: i3
  cost: 1.0
  values: [0, 8]
  probs: [0.664, 0.336]
- name: i4
  cost: 1.0
  values: [4, 8]
  probs: [0.922, 0.078]
- name: i5
  cost: 1.0
  values: [1, 6]
  probs: [0.92, 0.08]
- name: i6
  cost: 1.0
  values: [2, 8]
  probs: [0.992, 0.008]
- name: i7
  cost: 1.0
  values: [1, 7]
  probs: [0.693, 0.307]
- name: i8
  cost: 1.0
  values: [4, 5]
  probs: [0.922, 0.078]
- name: i9
  cost: 1.0
  values: [4, 8]
  probs: [0.97, 0.03]
