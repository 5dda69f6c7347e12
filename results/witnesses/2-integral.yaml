format: 1
problem: knapsack
capacity: 7.0
selection: probed
fractional: true
items:
- name: i1
  cost: 1.0
  size: 5.0
  values: [16.61, 42.56]
  probs: [0.6776717362298935, 0.3223282637701065]
- name: i2
  cost: 1.0
  size: 5.0
  values: [18.55, 60.99]
  probs: [0.7983772600448171, 0.20162273995518293]
- name: i3
  cost: 1.0
  size: 6.0
  values: [17.4, 61.87]
  probs: [0.824742033826777, 0.17525796617322292]
- name: i4
  cost: 1.0
  size: 2.0
  values: [18.92, 84.58]
  probs: [0.8817122586656138, 0.11828774133438627]
- name: i5
  cost: 1.0
  size: 4.0
  values: [14.84, 49.61]
  probs: [0.8043982490898671, 0.19560175091013288]
- name: i6
  cost: 1.0
  size: 7.0
  values: [15.49, 39.14]
  probs: [0.6683817752324748, 0.3316182247675253]
- name: i7
  cost: 1.0
  size: 2.0
  values: [11.07, 40.37]
  probs: [0.8324176817966349, 0.16758231820336517]
