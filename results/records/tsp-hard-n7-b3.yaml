format: 1
problem: tsp
distances:
- [0.0, 39.0, 96.0, 56.0, 54.0, 83.0]
- [39.0, 0.0, 57.0, 95.0, 62.0, 95.0]
- [96.0, 57.0, 0.0, 40.0, 100.0, 67.0]
- [56.0, 95.0, 40.0, 0.0, 60.0, 27.0]
- [54.0, 62.0, 100.0, 60.0, 0.0, 33.0]
- [83.0, 95.0, 67.0, 27.0, 33.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [3, 4]
  probs: [0.56, 0.44]
- name: i2
  cost: 1.0
  values: [2, 4]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [0, 3]
  probs: [0.75, 0.25]
- name: i4
  cost: 1.0
  values: [1, 4]
  probs: [0.48, 0.52]
- name: i5
  cost: 1.0
  values: [5]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [1, 3]
  probs: [0.55, 0.45]
- name: i7
  cost: 1.0
  values: [0, 4]
  probs: [0.5, 0.5]
