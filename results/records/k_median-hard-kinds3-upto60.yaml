format: 1
problem: k_median
k: 2
centers: sites
distances:
- [0.0, 4469.0, 7337.0, 3971.0]
- [4469.0, 0.0, 2868.0, 7132.0]
- [7337.0, 2868.0, 0.0, 10000.0]
- [3971.0, 7132.0, 10000.0, 0.0]
items:
- name: a#1
  cost: 1.0
  values: [1, 2]
  probs: [0.448, 0.552]
- name: b#1
  cost: 1.0
  values: [0, 3]
  probs: [0.676, 0.324]
- name: c#1
  cost: 1.0
  values: [0, 2]
  probs: [0.5003, 0.4997]
