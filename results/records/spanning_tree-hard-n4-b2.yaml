format: 1
problem: spanning_tree
distances:
- [0.0, 613.0, 689.0, 305.0]
- [613.0, 0.0, 1000.0, 308.0]
- [689.0, 1000.0, 0.0, 692.0]
- [305.0, 308.0, 692.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.505, 0.495]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.9955, 0.0045]
- name: i3
  cost: 1.0
  values: [1, 2]
  probs: [0.686, 0.314]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.44, 0.56]
