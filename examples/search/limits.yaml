# A shape for task=search, which keeps only the rules: one probe in each of two groups.
format: 3
problem: max_element
selection: probed
limits: {east: 1, west: 1}
items:
- {name: east, copies: 2, group: east, values: [0, 1], probs: [0.5, 0.5]}
- {name: west, copies: 2, group: west, values: [0, 1], probs: [0.5, 0.5]}
