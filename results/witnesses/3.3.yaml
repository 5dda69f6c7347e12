format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 3.74
  values: [0.0, 12275.5]
  probs: [0.999, 0.001]
- name: i2
  cost: 1.0
  weight: 1.85
  values: [0.0, 11243.8]
  probs: [0.999, 0.001]
- name: i3
  cost: 1.5
  weight: 3.43
  values: [4.0, 44.6]
  probs: [0.705, 0.295]
- name: i4
  cost: 1.0
  weight: 3.39
  values: [1.0, 13489.5]
  probs: [0.999, 0.001]
- name: i5
  cost: 2.0
  weight: 1.62
  values: [0.0, 1553.8]
  probs: [0.996, 0.004]
- name: i6
  cost: 1.0
  weight: 3.36
  values: [1.0, 952.3]
  probs: [0.994, 0.006]
- name: i7
  cost: 1.5
  weight: 3.72
  values: [1.0, 3339.7]
  probs: [0.997, 0.003]
- name: i8
  cost: 2.0
  weight: 1.4
  values: [0.0, 644.5]
  probs: [0.99, 0.01]
