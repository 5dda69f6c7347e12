format: 1
problem: tsp
distances:
- [0.0, 1000.0, 500.0, 499.0]
- [1000.0, 0.0, 500.0, 501.0]
- [500.0, 500.0, 0.0, 999.0]
- [499.0, 501.0, 999.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1, 2, 3]
  probs: [0.499, 0.251, 0.25]
- name: i2
  cost: 1.0
  values: [2, 3]
  probs: [0.5, 0.5]
- name: i3
  cost: 1.0
  values: [2, 3]
  probs: [0.5, 0.5]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.504, 0.496]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.504, 0.496]
