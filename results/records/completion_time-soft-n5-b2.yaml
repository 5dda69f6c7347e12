format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 31.4
  values: [0.08, 110.0]
  probs: [0.782, 0.218]
- name: i2
  cost: 1.0
  weight: 13.0
  values: [5.8, 4050.0]
  probs: [0.9902, 0.0098]
- name: i3
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i4
  cost: 1.0
  weight: 19.3
  values: [0.0, 1850.0]
  probs: [0.9954, 0.0046]
- name: i5
  cost: 1.0
  weight: 15.0
  values: [1.0, 52.0]
  probs: [0.914, 0.086]
