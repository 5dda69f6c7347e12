format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 8.9
  values: [0.0, 63.8]
  probs: [0.89, 0.11]
- name: i2
  cost: 1.0
  weight: 4.0
  values: [0.2, 500.0]
  probs: [0.9988, 0.0012]
- name: i3
  cost: 1.0
  weight: 3.0
  values: [1.68]
  probs: [1.0]
- name: i4
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  weight: 4.0
  values: [3.3, 1780.0]
  probs: [0.984, 0.016]
- name: i6
  cost: 1.0
  weight: 8.7
  values: [0.0, 1.0, 70.5]
  probs: [0.873, 0.03, 0.097]
- name: i7
  cost: 1.0
  weight: 0.64
  values: [0.0, 0.08, 2.6]
  probs: [0.7, 0.1, 0.2]
