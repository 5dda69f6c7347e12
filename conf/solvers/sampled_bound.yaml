# A bound on the soft optimum that is estimated from samples, with a 95% interval.
names: [sampled_bound]
