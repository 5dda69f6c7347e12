# A shape for task=search, which keeps only the rules: three hidden items, with two tests each.
format: 3
problem: max_element
items:
- {name: box, copies: 3, hidden: true, values: [0, 1], probs: [0.5, 0.5]}
tests:
- {name: shake, of: box, likelihoods: [[0.8, 0.2], [0.2, 0.8]]}
- {name: weigh, of: box, likelihoods: [[0.8, 0.2], [0.2, 0.8]]}
