format: 1
problem: knapsack_sizes
capacity: 154.0
selection: probed
fractional: true
items:
- name: i1
  cost: 2.0
  profit: 6.0
  values: [18.58, 229.21]
  probs: [0.7919107480981032, 0.20808925190189675]
- name: i2
  cost: 1.5
  profit: 4.0
  values: [12.37, 102.88]
  probs: [0.7063015336412434, 0.2936984663587566]
- name: i3
  cost: 1.5
  profit: 8.0
  values: [20.86, 282.59]
  probs: [0.807669499871498, 0.19233050012850195]
- name: i4
  cost: 1.5
  profit: 5.0
  values: [31.1, 578.63]
  probs: [0.8516255780531561, 0.14837442194684394]
- name: i5
  cost: 1.0
  profit: 9.0
  values: [23.65, 338.64]
  probs: [0.8162751753745501, 0.18372482462544992]
- name: i6
  cost: 1.5
  profit: 7.0
  values: [24.93, 181.54]
  probs: [0.6682556471521163, 0.33174435284788373]
- name: i7
  cost: 2.0
  profit: 1.0
  values: [25.49, 491.83]
  probs: [0.8559144663665668, 0.14408553363343324]
