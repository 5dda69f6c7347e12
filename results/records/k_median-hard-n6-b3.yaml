format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 1.0, 1.0]
- [1.0, 0.0, 2.0]
- [1.0, 2.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.997535, 0.002465]
- name: i2
  cost: 1.0
  values: [0, 1]
  probs: [0.99754, 0.00246]
- name: i3
  cost: 1.0
  values: [1, 2]
  probs: [0.4984, 0.5016]
- name: i4
  cost: 1.0
  values: [0, 2]
  probs: [0.99755, 0.00245]
- name: i5
  cost: 1.0
  values: [0]
  probs: [1.0]
- name: i6
  cost: 1.0
  values: [0, 2]
  probs: [0.997555, 0.002445]
