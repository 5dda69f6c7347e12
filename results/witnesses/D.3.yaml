format: 1
problem: spanning_tree
points:
- [-1.19, 0.0]
- [1.56, 0.0]
- [-3.04, 0.0]
- [60.04, 0.0]
- [-151.54, 0.0]
- [-159.06, 0.0]
- [191.15, 0.0]
- [306.73, 0.0]
- [937.56, 0.0]
items:
- name: i1
  cost: 1.0
  values: [5, 8]
  probs: [0.997, 0.003]
- name: i2
  cost: 1.0
  values: [4, 5]
  probs: [0.995, 0.005]
- name: i3
  cost: 1.0
  values: [2, 7]
  probs: [0.995, 0.005]
- name: i4
  cost: 1.0
  values: [0, 4]
  probs: [0.983, 0.017]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.939, 0.061]
- name: i6
  cost: 1.0
  values: [2, 5]
  probs: [0.997, 0.003]
- name: i7
  cost: 1.0
  values: [0, 5]
  probs: [0.995, 0.005]
- name: i8
  cost: 1.0
  values: [4, 6]
  probs: [0.84, 0.16]
- name: i9
  cost: 1.0
  values: [7, 8]
  probs: [0.861, 0.139]
