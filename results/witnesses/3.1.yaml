format: 1
problem: completion_time
items:
- name: i1
  cost: 1.0
  weight: 2.77
  values: [14.84, 109.76]
  probs: [0.6730718574129875, 0.3269281425870125]
- name: i2
  cost: 1.0
  weight: 3.98
  values: [29.92, 373.01]
  probs: [0.7937182722582188, 0.20628172774178122]
- name: i3
  cost: 1.0
  weight: 2.62
  values: [14.04, 184.28]
  probs: [0.8025169296314096, 0.19748307036859042]
- name: i4
  cost: 1.0
  weight: 2.92
  values: [20.79, 203.76]
  probs: [0.7463111667784238, 0.2536888332215762]
- name: i5
  cost: 1.0
  weight: 3.71
  values: [21.93, 605.63]
  probs: [0.8913491227378686, 0.10865087726213138]
- name: i6
  cost: 1.0
  weight: 3.85
  values: [24.28, 273.13]
  probs: [0.7748610610339783, 0.2251389389660216]
- name: i7
  cost: 1.0
  weight: 3.29
  values: [18.74, 303.02]
  probs: [0.8338098772120367, 0.1661901227879633]
- name: i8
  cost: 1.0
  weight: 3.88
  values: [15.52, 271.75]
  probs: [0.8441507592676067, 0.1558492407323932]
- name: i9
  cost: 1.0
  weight: 2.33
  values: [12.99, 105.92]
  probs: [0.7009867204321998, 0.29901327956780016]
- name: i10
  cost: 1.0
  weight: 2.1
  values: [21.49, 372.46]
  probs: [0.8428712972459571, 0.1571287027540429]
