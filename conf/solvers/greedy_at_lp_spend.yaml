# A greedy set whose budget is what lp_rounding really spends, so that the two compare fairly.
names: [greedy_at_lp_spend]
