format: 2
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 1.0, 2.0]
- [1.0, 0.0, 1.0]
- [2.0, 1.0, 0.0]
items:
- name: a#1
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: b#1
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: c
  copies: 2
  cost: 1.0
  values: [1, 2]
  probs: [0.91, 0.09]
