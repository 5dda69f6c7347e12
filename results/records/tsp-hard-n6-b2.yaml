format: 1
problem: tsp
distances:
- [0.0, 53.0, 100.0, 32.0]
- [53.0, 0.0, 63.0, 21.0]
- [100.0, 63.0, 0.0, 82.0]
- [32.0, 21.0, 82.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1, 2, 3]
  probs: [0.7222, 0.1008, 0.177]
- name: i2
  cost: 1.0
  values: [2, 3]
  probs: [0.277, 0.723]
- name: i3
  cost: 1.0
  values: [2, 3]
  probs: [0.277, 0.723]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.376, 0.624]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.376, 0.624]
- name: i6
  cost: 1.0
  values: [0, 2]
  probs: [0.57, 0.43]
