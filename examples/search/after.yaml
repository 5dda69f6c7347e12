# A shape for task=search, which keeps only the rules: two items that must wait for a third.
format: 3
problem: max_element
selection: probed
items:
- {name: gate, values: [0, 1], probs: [0.5, 0.5]}
- {name: behind, copies: 2, after: [gate], values: [0, 1], probs: [0.5, 0.5]}
- {name: open, copies: 2, values: [0, 1], probs: [0.5, 0.5]}
