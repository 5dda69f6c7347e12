# The optimal set of probes.
names: [best_set]
