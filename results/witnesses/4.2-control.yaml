format: 1
problem: k_median
k: 2
centers: sites
points:
- [-1.06, 0.0]
- [10.06, 0.0]
- [-23.61, 0.0]
- [-39.06, 0.0]
- [-52.75, 0.0]
- [-65.51, 0.0]
- [541.78, 0.0]
- [710.66, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.998, 0.002]
- name: i2
  cost: 1.0
  values: [4, 7]
  probs: [0.464, 0.536]
- name: i3
  cost: 1.0
  values: [0, 5]
  probs: [0.995, 0.005]
- name: i4
  cost: 1.0
  values: [0, 5]
  probs: [0.992, 0.008]
- name: i5
  cost: 1.0
  values: [0, 6]
  probs: [0.738, 0.262]
- name: i6
  cost: 1.0
  values: [1, 2]
  probs: [0.987, 0.013]
