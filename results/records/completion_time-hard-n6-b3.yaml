format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 6.72
  values: [0.0, 41.5]
  probs: [0.9353, 0.0647]
- name: i2
  cost: 1.0
  weight: 5.5
  values: [0.0, 2020.0]
  probs: [0.99892, 0.00108]
- name: i3
  cost: 1.0
  weight: 4.4
  values: [1.744]
  probs: [1.0]
- name: i4
  cost: 1.0
  weight: 2.883
  values: [1.16, 3074.0]
  probs: [0.99458, 0.00542]
- name: i5
  cost: 1.0
  weight: 7.06
  values: [0.0, 43.67]
  probs: [0.887, 0.113]
- name: i6
  cost: 1.0
  weight: 0.95
  values: [0.373]
  probs: [1.0]
