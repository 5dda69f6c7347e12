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
  values: [1]
  probs: [1.0]
- name: i2
  cost: 0.1
  values: [0, 1]
  probs: [0.6, 0.4]
- name: i3
  cost: 2.0
  values: [0, 1]
  probs: [0.8, 0.2]
