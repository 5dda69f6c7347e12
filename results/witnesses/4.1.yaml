format: 2
problem: k_median
k: 2
centers: sites
points:
- [7.0, 7.0]
- [10.0, 7.0]
- [1008.0, 3.0]
- [1013.0, 1.0]
items:
- name: commuter
  copies: 3
  cost: 1.0
  values: [0, 2]
  probs: [0.44999999999999996, 0.55]
- name: resident
  copies: 6
  cost: 3.0
  values: [0, 1]
  probs: [0.5, 0.5]
