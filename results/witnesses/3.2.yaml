format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 3.0
  values: [0.0, 133.6]
  probs: [0.909, 0.091]
- name: i2
  cost: 1.0
  weight: 3.74
  values: [0.0, 252.1]
  probs: [0.96, 0.04]
- name: i3
  cost: 1.0
  weight: 2.79
  values: [0.0, 14375.3]
  probs: [0.999, 0.001]
- name: i4
  cost: 1.0
  weight: 3.52
  values: [1.0, 46.7]
  probs: [0.769, 0.231]
- name: i5
  cost: 1.0
  weight: 3.68
  values: [1.0, 3148.8]
  probs: [0.997, 0.003]
- name: i6
  cost: 1.0
  weight: 1.5
  values: [4.0, 121.6]
  probs: [0.94, 0.06]
- name: i7
  cost: 1.0
  weight: 3.01
  values: [0.0, 1229.8]
  probs: [0.989, 0.011]
- name: i8
  cost: 1.0
  weight: 3.69
  values: [0.0, 7316.8]
  probs: [0.998, 0.002]
- name: i9
  cost: 1.0
  weight: 3.44
  values: [0.0, 226.5]
  probs: [0.96, 0.04]
- name: i10
  cost: 1.0
  weight: 1.74
  values: [0.0, 1337.3]
  probs: [0.989, 0.011]
