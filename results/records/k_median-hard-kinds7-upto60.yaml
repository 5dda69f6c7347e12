format: 1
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
- name: c#1
  cost: 1.0
  values: [0, 1]
  probs: [0.0863, 0.9137]
- name: d#1
  cost: 1.0
  values: [1, 2]
  probs: [0.9137, 0.0863]
