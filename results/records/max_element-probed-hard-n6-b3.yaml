format: 1
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.0, 32.0]
  probs: [0.602, 0.398]
- name: i2
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i3
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998856, 0.001144]
- name: i4
  cost: 1.0
  values: [7.16, 19.2, 26.5]
  probs: [0.698, 0.034, 0.268]
- name: i5
  cost: 1.0
  values: [0.0, 4050.0]
  probs: [0.998856, 0.001144]
- name: i6
  cost: 1.0
  values: [0.0, 31.95]
  probs: [0.601, 0.399]
