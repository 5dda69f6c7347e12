format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 4.71
  values: [0.0, 3.76]
  probs: [0.766, 0.234]
- name: i2
  cost: 1.0
  weight: 2.27
  values: [0.374, 103.0]
  probs: [0.986, 0.014]
- name: i3
  cost: 1.0
  weight: 2.7
  values: [0.0, 22.8]
  probs: [0.9806, 0.0194]
- name: i4
  cost: 1.0
  weight: 0.5
  values: [0.0, 0.12, 0.3]
  probs: [0.36, 0.6, 0.04]
