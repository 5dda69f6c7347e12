format: 1
problem: steiner_tree
points:
- [17.19, 28.03]
- [6.33, 56.3]
- [13.93, 7.55]
- [21.72, 36.47]
- [12.52, 54.58]
- [22.03, 15.24]
- [20.79, 23.68]
- [8.27, 62.5]
items:
- name: i1
  cost: 1.5
  values: [3, 6, 7]
  probs: [0.165, 0.67, 0.165]
- name: i2
  cost: 1.0
  values: [1, 4, 5]
  probs: [0.2, 0.2, 0.6]
- name: i3
  cost: 2.0
  values: [0, 4, 7]
  probs: [0.88, 0.06, 0.06]
- name: i4
  cost: 1.5
  values: [0, 5, 6]
  probs: [0.57, 0.215, 0.215]
- name: i5
  cost: 2.0
  values: [0, 3, 5]
  probs: [0.07, 0.86, 0.07]
- name: i6
  cost: 2.0
  values: [1, 5, 7]
  probs: [0.195, 0.195, 0.61]
