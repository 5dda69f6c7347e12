format: 1
problem: spanning_tree
distances:
- [0.0, 609.0, 688.0, 308.0]
- [609.0, 0.0, 1000.0, 301.0]
- [688.0, 1000.0, 0.0, 699.0]
- [308.0, 301.0, 699.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.5, 0.5]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.9964, 0.0036]
- name: i3
  cost: 1.0
  values: [1, 2]
  probs: [0.683, 0.317]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.437, 0.563]
- name: i5
  cost: 1.0
  values: [0, 2, 3]
  probs: [0.974, 0.008, 0.018]
