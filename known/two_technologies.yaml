# Develop either technology or both, at their costs, and then use the better one. Run at price=1.
problem: max_element
selection: probed
items:
- {name: alpha, cost: 15, values: [55, 100], probs: [0.5, 0.5]}
- {name: omega, cost: 20, values: [0, 240], probs: [0.8, 0.2]}
