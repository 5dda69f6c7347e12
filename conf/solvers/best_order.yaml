# The best fixed order of probes, stopping adaptively, under a hard budget.
names: [best_order]
