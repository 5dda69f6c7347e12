# A bound on the optimum under a hard budget.
names: [hard_bound]
