format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 5.0
  values: [3.9]
  probs: [1.0]
- name: i2
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  weight: 5.0
  values: [0.0, 1150.0]
  probs: [0.9967, 0.0033]
- name: i4
  cost: 1.0
  weight: 2.0
  values: [0.0, 2.5]
  probs: [0.45, 0.55]
