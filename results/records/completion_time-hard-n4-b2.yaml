format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 47.8
  values: [0.37, 30.24]
  probs: [0.8366, 0.1634]
- name: i2
  cost: 1.0
  weight: 17.5
  values: [1.36, 1040.0]
  probs: [0.99066, 0.00934]
- name: i3
  cost: 1.0
  weight: 60.0
  values: [0.0, 3.85]
  probs: [0.882, 0.118]
- name: i4
  cost: 1.0
  weight: 106.7
  values: [0.0, 11.0]
  probs: [0.9254, 0.0746]
