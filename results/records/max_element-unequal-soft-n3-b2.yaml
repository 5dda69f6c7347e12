format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 0.1
  values: [0.0, 4052.0]
  probs: [0.998994, 0.001006]
- name: i2
  cost: 2.0
  values: [0.0, 4052.0]
  probs: [0.998994, 0.001006]
- name: i3
  cost: 0.1
  values: [4.075]
  probs: [1.0]
