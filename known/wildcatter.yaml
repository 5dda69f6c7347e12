# Drill or leave, perhaps after a seismic test with three readings. Run at price=1.
format: 3
problem: max_element
items:
- {name: drill, hidden: true, values: [-70, 50, 200], probs: [0.5, 0.3, 0.2]}
- {name: leave, values: [0], probs: [1]}
tests:
- {name: seismic, of: drill, cost: 10, likelihoods: [[0.6, 0.3, 0.1], [0.3, 0.4, 0.3], [0.1, 0.4, 0.5]]}
