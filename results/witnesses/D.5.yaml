format: 1
problem: spanning_tree
points:
- [78.4, 20.83]
- [26.46, 90.24]
- [87.09, 41.0]
- [88.52, 17.97]
- [32.82, 97.76]
- [86.22, 25.47]
- [73.58, 17.99]
- [30.38, 83.07]
- [83.48, 43.19]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.73, 0.27]
- name: i2
  cost: 1.0
  values: [1, 4]
  probs: [0.55, 0.45]
- name: i3
  cost: 1.0
  values: [2, 8]
  probs: [0.26, 0.74]
- name: i4
  cost: 1.0
  values: [0, 4]
  probs: [0.83, 0.17]
- name: i5
  cost: 1.0
  values: [2, 5]
  probs: [0.57, 0.43]
- name: i6
  cost: 1.0
  values: [7, 8]
  probs: [0.39, 0.61]
- name: i7
  cost: 1.0
  values: [3, 8]
  probs: [0.22, 0.78]
- name: i8
  cost: 1.0
  values: [1, 6]
  probs: [0.16, 0.84]
- name: i9
  cost: 1.0
  values: [3, 5]
  probs: [0.21, 0.79]
