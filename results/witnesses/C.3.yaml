format: 1
problem: knapsack_sizes
capacity: 1.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i2
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i3
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i4
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i5
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i6
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i7
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i8
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i9
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i10
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i11
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i12
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i13
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i14
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i15
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i16
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i17
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i18
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i19
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i20
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i21
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i22
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i23
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i24
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i25
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i26
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
- name: i27
  cost: 1.0
  profit: 1.0
  values: [1.0, 68.6]
  probs: [0.09, 0.91]
