format: 1
problem: spanning_tree
distances:
- [0.0, 6004.0, 6935.0, 3060.0]
- [6004.0, 0.0, 10000.0, 2944.0]
- [6935.0, 10000.0, 0.0, 7056.0]
- [3060.0, 2944.0, 7056.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [1, 2]
  probs: [0.6935, 0.3065]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.426, 0.574]
- name: i5
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i7
  cost: 1.0
  values: [0, 3]
  probs: [0.982, 0.018]
