format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 1.0, 2.0]
- [1.0, 0.0, 1.0]
- [2.0, 1.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0, 1]
  probs: [0.44, 0.56]
- name: i3
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.44, 0.56]
- name: i6
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [1]
  probs: [1.0]
