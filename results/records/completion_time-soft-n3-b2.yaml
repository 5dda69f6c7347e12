format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 5.3
  values: [0.0, 3.87]
  probs: [0.745, 0.255]
- name: i2
  cost: 1.0
  weight: 2.65
  values: [0.494, 114.56]
  probs: [0.98774, 0.01226]
- name: i3
  cost: 1.0
  weight: 2.71
  values: [0.0, 25.0]
  probs: [0.9797, 0.0203]
