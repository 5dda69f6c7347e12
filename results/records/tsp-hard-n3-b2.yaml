format: 1
problem: tsp
distances:
- [0.0, 1000000.0, 92873.0]
- [1000000.0, 0.0, 907127.0]
- [92873.0, 907127.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [1, 2]
  probs: [0.8097307, 0.1902693]
- name: i2
  cost: 1.0
  values: [0, 2]
  probs: [0.6746787, 0.3253213]
- name: i3
  cost: 1.0
  values: [0, 1]
  probs: [0.5819796, 0.4180204]
