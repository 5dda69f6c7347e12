# The usual ladder, from probing nothing to probing everything.
names: [none, greedy, lp_rounding, best_set, adaptive_hard, adaptive_soft, full_information]
only_if_applicable: true  # A solver that does not apply to the problem gets no row at all.
skip_over_seconds: 20  # One that is predicted to take longer gets a skipped row.
# These join where an optimum is skipped, to bracket it.
standby: [searched_set, adaptive_priced, sampled_bound, bound, adaptive_lookahead, hard_bound, set_bound]
