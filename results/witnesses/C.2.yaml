format: 1
problem: knapsack_sizes
capacity: 4.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i2
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i3
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i4
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i5
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i6
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i7
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i8
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i9
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i10
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i11
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i12
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i13
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i14
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i15
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i16
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i17
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i18
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i19
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i20
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i21
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i22
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i23
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i24
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i25
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i26
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i27
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i28
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i29
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i30
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i31
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i32
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i33
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
- name: i34
  cost: 1.0
  profit: 5.0
  values: [2.0, 60.3]
  probs: [0.181, 0.819]
- name: i35
  cost: 1.0
  profit: 1.0
  values: [2.0, 78.9]
  probs: [0.903, 0.097]
