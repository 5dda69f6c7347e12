format: 3
problem: max_element
selection: probed
limits: {east: 1, west: 1}
items:
- name: i1
  cost: 1.0
  group: east
  values: [22.5]
  probs: [1.0]
- name: i2
  cost: 1.0
  group: east
  values: [0.0, 2350.0]
  probs: [0.995246, 0.004754]
- name: i3
  cost: 1.0
  group: west
  values: [0.0, 22.5]
  probs: [0.494, 0.506]
- name: i4
  cost: 1.0
  group: west
  values: [0.0]
  probs: [1.0]
