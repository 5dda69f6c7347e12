format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 34.82
  values: [0.3, 106.1]
  probs: [0.706, 0.294]
- name: i2
  cost: 1.0
  weight: 8.0
  values: [1.03, 760.0]
  probs: [0.99887, 0.00113]
- name: i3
  cost: 1.0
  weight: 18.54
  values: [16.77, 4052.0]
  probs: [0.990169, 0.009831]
- name: i4
  cost: 1.0
  weight: 0.7
  values: [1.0, 3000.0]
  probs: [0.999, 0.001]
