format: 1
problem: tsp
distances:
- [0.0, 30.0, 4.0, 15.0, 15.0]
- [30.0, 0.0, 26.0, 15.0, 15.0]
- [4.0, 26.0, 0.0, 19.0, 11.0]
- [15.0, 15.0, 19.0, 0.0, 30.0]
- [15.0, 15.0, 11.0, 30.0, 0.0]
items:
- name: i1
  cost: 0.9
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 2.0
  values: [1, 2, 3]
  probs: [0.366, 0.499, 0.135]
- name: i3
  cost: 1.2
  values: [3, 4]
  probs: [0.5, 0.5]
- name: i4
  cost: 0.5
  values: [0, 4]
  probs: [0.5, 0.5]
