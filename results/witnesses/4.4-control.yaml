format: 2
problem: k_median
k: 2
centers: any
points:
- [8.0, 5.0]
- [12.0, 3.0]
- [1002.0, 5.0]
- [1013.0, 4.0]
items:
- name: commuter
  copies: 6
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: resident
  copies: 6
  cost: 6.0
  values: [0, 1]
  probs: [0.5, 0.5]
