# Each supplier's delay in days. Asking one for its delay costs 1, and we order from the quickest.
problem: min_element
items:
- {name: a, values: [0, 20], probs: [0.5, 0.5]}
- {name: b, values: [4, 40], probs: [0.5, 0.5]}
- {name: c, values: [4, 36], probs: [0.5, 0.5]}
