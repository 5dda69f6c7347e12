format: 1
problem: tsp
points:
- [35.45, 34.82]
- [42.58, -1.8]
- [89.99, 81.81]
- [32.76, 33.57]
- [45.26, -1.43]
- [81.29, 91.1]
- [39.3, 33.97]
- [41.55, -4.32]
items:
- name: i1
  cost: 1.0
  values: [5, 7]
  probs: [0.31, 0.69]
- name: i2
  cost: 1.0
  values: [1, 6]
  probs: [0.7, 0.3]
- name: i3
  cost: 1.0
  values: [4, 5]
  probs: [0.53, 0.47]
- name: i4
  cost: 2.0
  values: [1, 2]
  probs: [0.38, 0.62]
- name: i5
  cost: 2.0
  values: [2, 7]
  probs: [0.24, 0.76]
- name: i6
  cost: 1.5
  values: [0, 1]
  probs: [0.57, 0.43]
- name: i7
  cost: 1.0
  values: [2, 3]
  probs: [0.35, 0.65]
