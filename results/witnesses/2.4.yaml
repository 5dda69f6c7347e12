format: 1
problem: knapsack
capacity: 7.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.5
  size: 2.0
  values: [4.0, 135.3]
  probs: [0.924, 0.076]
- name: i2
  cost: 1.0
  size: 4.0
  values: [0.0, 7499.6]
  probs: [0.998, 0.002]
- name: i3
  cost: 2.0
  size: 7.0
  values: [0.0, 958.7]
  probs: [0.99, 0.01]
- name: i4
  cost: 1.5
  size: 6.0
  values: [0.0, 67.7]
  probs: [0.821, 0.179]
- name: i5
  cost: 2.0
  size: 6.0
  values: [4.0, 46.3]
  probs: [0.783, 0.217]
- name: i6
  cost: 2.0
  size: 4.0
  values: [4.0, 27.4]
  probs: [0.741, 0.259]
