# A bound on the best set.
names: [set_bound]
