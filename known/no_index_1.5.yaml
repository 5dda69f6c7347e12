# Which of U1 and U2 to probe first depends on the sure item, so no index ranks them. Run at price=0.2.
format: 3
problem: max_element
items:
- {name: U1, values: [-1.5, 1.5], probs: [0.5, 0.5]}
- {name: U2, values: [0.25, 1.75], probs: [0.5, 0.5]}
- {name: sure, values: [1.5], probs: [1]}
