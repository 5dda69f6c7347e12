format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 38.0, 20.0, 19.0]
- [38.0, 0.0, 50.0, 19.0]
- [20.0, 50.0, 0.0, 39.0]
- [19.0, 19.0, 39.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [0, 3]
  probs: [0.6, 0.4]
