format: 3
problem: max_element
selection: any
items:
- name: i1
  cost: 1.0
  hidden: true
  values: [0.0, 4.9]
  probs: [0.04, 0.96]
- name: i2
  cost: 1.0
  hidden: true
  values: [0.0, 63.0]
  probs: [0.943, 0.057]
- name: i3
  cost: 1.0
  hidden: true
  values: [0.0, 14.0]
  probs: [0.64, 0.36]
tests:
- name: t1
  of: i1
  cost: 1.0
  likelihoods:
  - [1.0, 0.0]
  - [0.0, 1.0]
- name: t2
  of: i2
  cost: 1.0
  likelihoods:
  - [0.37, 0.63]
  - [1.0, 0.0]
- name: t3
  of: i3
  cost: 1.0
  likelihoods:
  - [0.35, 0.65]
  - [1.0, 0.0]
- name: t4
  of: i1
  cost: 1.0
  likelihoods:
  - [1.0, 0.0]
  - [0.0, 1.0]
- name: t5
  of: i2
  cost: 1.0
  likelihoods:
  - [0.38, 0.62]
  - [1.0, 0.0]
- name: t6
  of: i3
  cost: 1.0
  likelihoods:
  - [0.8, 0.2]
  - [0.4, 0.6]
