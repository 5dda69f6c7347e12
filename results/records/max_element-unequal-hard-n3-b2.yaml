format: 1
problem: max_element
selection: any
items:
- name: i1
  cost: 1.2
  values: [0.0, 1465.0]
  probs: [0.998765, 0.001235]
- name: i2
  cost: 1.3
  values: [1.81, 1105.0]
  probs: [0.99564, 0.00436]
- name: i3
  cost: 0.4
  values: [0.0, 6.63]
  probs: [0.624, 0.376]
