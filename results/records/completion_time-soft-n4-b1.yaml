format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 29.08
  values: [0.0, 45.0]
  probs: [0.796, 0.204]
- name: i2
  cost: 1.0
  weight: 13.18
  values: [4.16, 4050.0]
  probs: [0.99599, 0.00401]
- name: i3
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
