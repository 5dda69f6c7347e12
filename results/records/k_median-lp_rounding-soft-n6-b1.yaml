format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 50.0, 1.0]
- [50.0, 0.0, 49.0]
- [1.0, 49.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1, 2]
  probs: [0.931, 0.069]
- name: i2
  cost: 1.0
  values: [0, 1]
  probs: [0.33448, 0.66552]
- name: i3
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [0, 1]
  probs: [0.0971, 0.9029]
- name: i5
  cost: 1.0
  values: [0, 1]
  probs: [0.1698, 0.8302]
- name: i6
  cost: 1.0
  values: [1]
  probs: [1.0]
