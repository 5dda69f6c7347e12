format: 1
problem: steiner_tree
distances:
- [0.0, 418.0, 920.0, 916.0, 213.0]
- [418.0, 0.0, 502.0, 498.0, 205.0]
- [920.0, 502.0, 0.0, 1000.0, 707.0]
- [916.0, 498.0, 1000.0, 0.0, 703.0]
- [213.0, 205.0, 707.0, 703.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [2, 4]
  probs: [0.36, 0.64]
- name: i2
  cost: 1.0
  values: [0, 1, 3]
  probs: [0.502, 0.49, 0.008]
- name: i3
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.498, 0.502]
- name: i5
  cost: 1.0
  values: [0, 2, 4]
  probs: [0.719, 0.181, 0.1]
- name: i6
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i7
  cost: 1.0
  values: [1]
  probs: [1.0]
