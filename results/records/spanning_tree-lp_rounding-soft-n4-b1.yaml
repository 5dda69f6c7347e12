format: 1
problem: spanning_tree
distances:
- [0.0, 574142.0, 567903.0, 1000000.0]
- [574142.0, 0.0, 6240.0, 425858.0]
- [567903.0, 6240.0, 0.0, 432097.0]
- [1000000.0, 425858.0, 432097.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1, 3]
  probs: [0.499, 0.501]
- name: i2
  cost: 1.0
  values: [1, 3]
  probs: [0.499, 0.501]
- name: i3
  cost: 1.0
  values: [3]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [0, 1, 2]
  probs: [0.36721, 0.43279, 0.2]
