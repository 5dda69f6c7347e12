format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 6.8
  values: [5.55]
  probs: [1.0]
- name: i2
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  weight: 6.62
  values: [0.0, 1530.0]
  probs: [0.99647, 0.00353]
- name: i4
  cost: 1.0
  weight: 1.6
  values: [0.0, 3.0]
  probs: [0.6, 0.4]
- name: i5
  cost: 1.0
  weight: 1.6
  values: [1.4]
  probs: [1.0]
- name: i6
  cost: 1.0
  weight: 0.9
  values: [0.0, 1.0]
  probs: [0.3, 0.7]
