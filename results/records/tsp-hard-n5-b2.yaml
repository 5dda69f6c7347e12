format: 1
problem: tsp
distances:
- [0.0, 100.0, 49.0, 97.0, 51.0]
- [100.0, 0.0, 51.0, 99.0, 49.0]
- [49.0, 51.0, 0.0, 48.0, 98.0]
- [97.0, 99.0, 48.0, 0.0, 50.0]
- [51.0, 49.0, 98.0, 50.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 3, 4]
  probs: [0.35, 0.37, 0.28]
- name: i2
  cost: 1.0
  values: [2, 3]
  probs: [0.89, 0.11]
- name: i3
  cost: 1.0
  values: [0, 1, 2]
  probs: [0.49, 0.48, 0.03]
- name: i4
  cost: 1.0
  values: [2, 4]
  probs: [0.3, 0.7]
- name: i5
  cost: 1.0
  values: [1, 2, 3]
  probs: [0.48, 0.1, 0.42]
