format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 2.0]
- [2.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.1909, 0.8091]
- name: i2
  cost: 1.0
  values: [0, 1]
  probs: [0.42887, 0.57113]
- name: i3
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.238, 0.762]
