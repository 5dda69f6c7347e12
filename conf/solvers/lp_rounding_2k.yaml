# For k_median: the set of lp_rounding, with k centres for it and k for the rest.
names: [lp_rounding_2k]
