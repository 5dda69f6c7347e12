format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 1000.0, 953.0, 550.0]
- [1000.0, 0.0, 211.0, 916.0]
- [953.0, 211.0, 0.0, 939.0]
- [550.0, 916.0, 939.0, 0.0]
items:
- name: i1
  cost: 0.9
  values: [1, 2]
  probs: [0.382, 0.618]
- name: i2
  cost: 0.9
  values: [0, 3]
  probs: [0.8532, 0.1468]
- name: i3
  cost: 0.7
  values: [0, 2]
  probs: [0.5, 0.5]
