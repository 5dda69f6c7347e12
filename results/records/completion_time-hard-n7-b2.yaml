format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 44.5
  values: [0.31, 24.4]
  probs: [0.8265, 0.1735]
- name: i2
  cost: 1.0
  weight: 16.3
  values: [1.15, 816.0]
  probs: [0.9904, 0.0096]
- name: i3
  cost: 1.0
  weight: 50.0
  values: [0.0, 2.07]
  probs: [0.836, 0.164]
- name: i4
  cost: 1.0
  weight: 108.0
  values: [0.0, 10.8]
  probs: [0.931, 0.069]
- name: i5
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i6
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i7
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
