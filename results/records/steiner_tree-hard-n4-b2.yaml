format: 1
problem: steiner_tree
distances:
- [0.0, 599.0, 999.0, 999.0, 197.0]
- [599.0, 0.0, 400.0, 400.0, 402.0]
- [999.0, 400.0, 0.0, 800.0, 802.0]
- [999.0, 400.0, 800.0, 0.0, 802.0]
- [197.0, 402.0, 802.0, 802.0, 0.0]
items:
- name: i1
  cost: 1.0
  values: [2, 4]
  probs: [0.501, 0.499]
- name: i2
  cost: 1.0
  values: [0, 1, 3]
  probs: [0.5, 0.244, 0.256]
- name: i3
  cost: 1.0
  values: [1]
  probs: [1.0]
- name: i4
  cost: 1.0
  values: [2, 3]
  probs: [0.5, 0.5]
