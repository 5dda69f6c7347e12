format: 1
problem: tsp
distances:
- [0.0, 4.0, 2.0, 6.0, 4.0, 1.0]
- [4.0, 0.0, 6.0, 2.0, 5.0, 3.0]
- [2.0, 6.0, 0.0, 5.0, 2.0, 3.0]
- [6.0, 2.0, 5.0, 0.0, 3.0, 5.0]
- [4.0, 5.0, 2.0, 3.0, 0.0, 5.0]
- [1.0, 3.0, 3.0, 5.0, 5.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [2, 3]
  probs: [0.6, 0.4]
- name: i2
  cost: 1.0
  values: [0, 3]
  probs: [0.8, 0.2]
- name: i3
  cost: 1.0
  values: [1, 3]
  probs: [0.8, 0.2]
- name: i4
  cost: 1.0
  values: [4, 5]
  probs: [0.4, 0.6]
- name: i5
  cost: 1.0
  values: [3]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [2]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [2, 5]
  probs: [0.6, 0.4]
