format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 3252.0, 9999.0, 8877.0]
- [3252.0, 0.0, 6747.0, 5625.0]
- [9999.0, 6747.0, 0.0, 1122.0]
- [8877.0, 5625.0, 1122.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [0, 1]
  probs: [0.8421, 0.1579]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.4996, 0.5004]
- name: i3
  cost: 1.0
  values: [2, 3]
  probs: [0.5416, 0.4584]
