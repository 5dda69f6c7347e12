format: 1
problem: spanning_tree
points:
- [-2.47, 0.0]
- [-6.03, 0.0]
- [19.53, 0.0]
- [-55.3, 0.0]
- [-73.54, 0.0]
- [-95.67, 0.0]
- [-285.81, 0.0]
- [-646.59, 0.0]
items:
- name: i1
  cost: 1.0
  values: [5, 7]
  probs: [0.993, 0.007]
- name: i2
  cost: 1.0
  values: [2, 7]
  probs: [0.991, 0.009]
- name: i3
  cost: 1.0
  values: [0, 1]
  probs: [0.898, 0.102]
- name: i4
  cost: 1.0
  values: [2, 7]
  probs: [0.998, 0.002]
- name: i5
  cost: 1.0
  values: [6, 7]
  probs: [0.992, 0.008]
- name: i6
  cost: 1.0
  values: [3, 5]
  probs: [0.996, 0.004]
