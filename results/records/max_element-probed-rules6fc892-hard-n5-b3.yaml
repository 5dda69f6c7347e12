format: 3
problem: max_element
selection: probed
items:
- name: i1
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i2
  cost: 1.0
  after: [i1]
  values: [0.0, 6.33]
  probs: [0.005, 0.995]
- name: i3
  cost: 1.0
  after: [i1]
  values: [0.0, 539.0]
  probs: [0.99508, 0.00492]
- name: i4
  cost: 1.0
  values: [0.0]
  probs: [1.0]
- name: i5
  cost: 1.0
  values: [0.0, 10.78]
  probs: [0.4158, 0.5842]
