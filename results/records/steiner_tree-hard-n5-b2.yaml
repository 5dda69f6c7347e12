format: 1
problem: steiner_tree
distances:
- [0.0, 604.0, 978.0, 1000.0, 215.0]
- [604.0, 0.0, 397.0, 396.0, 389.0]
- [978.0, 397.0, 0.0, 793.0, 763.0]
- [1000.0, 396.0, 793.0, 0.0, 785.0]
- [215.0, 389.0, 763.0, 785.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [2, 4]
  probs: [0.5011, 0.4989]
- name: i2
  cost: 1.0
  values: [0, 1, 3]
  probs: [0.5, 0.304, 0.196]
- name: i3
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.5, 0.5]
- name: i5
  cost: 1.0
  values: [1, 4]
  probs: [0.976, 0.024]
