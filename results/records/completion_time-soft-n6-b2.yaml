format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 8.7
  values: [0.0, 69.0]
  probs: [0.901, 0.099]
- name: i2
  cost: 1.0
  weight: 3.0
  values: [0.0, 540.0]
  probs: [0.99887, 0.00113]
- name: i3
  cost: 1.0
  weight: 2.8
  values: [2.12]
  probs: [1.0]
- name: i4
  cost: 1.0
  weight: 0.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  weight: 3.52
  values: [2.77, 1820.0]
  probs: [0.9862, 0.0138]
- name: i6
  cost: 1.0
  weight: 8.8
  values: [0.0, 69.5]
  probs: [0.901, 0.099]
