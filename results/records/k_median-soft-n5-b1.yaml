format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 644.0, 356.0, 352.0]
- [644.0, 0.0, 1000.0, 292.0]
- [356.0, 1000.0, 0.0, 708.0]
- [352.0, 292.0, 708.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i2
  cost: 1.0
  values: [0, 1, 2]
  probs: [0.462, 0.038, 0.5]
- name: i3
  cost: 1.0
  values: [0, 3]
  probs: [0.592, 0.408]
- name: i4
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [1]
  probs: [1.0]
