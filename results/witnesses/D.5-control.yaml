format: 2
problem: spanning_tree
points:
- [7.0, 7.0]
- [13.0, 7.0]
- [1001.0, 2.0]
- [1015.0, 7.0]
items:
- name: commuter
  copies: 30
  cost: 1.0
  values: [0, 2]
  probs: [0.5, 0.5]
- name: resident
  copies: 6
  cost: 30.0
  values: [0, 1]
  probs: [0.5, 0.5]
