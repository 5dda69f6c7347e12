# @package _global_
# This takes most of an hour on two cores: `make study` runs it, and `make paper` only draws it.
title: "From 10 to 200 items: what adapting gains, and the paper's rounding against greedy"
against: adaptive_soft
budget_share: 0.1  # So that even 5C is only half the cost of probing everything.

solvers:
  names: [none, greedy, lp_rounding, greedy_at_lp_spend, best_set, adaptive_soft]
  standby: [searched_set, adaptive_priced, sampled_bound, bound]
  only_if_applicable: true
  skip_over_seconds: 20  # The sampled solvers also fit their work to this.

generator: ${oc.select:metric_family.${problem},heavy_tailed}
metric_family: {k_median: clustered, spanning_tree: clustered, steiner_tree: clustered, tsp: clustered}

instances: ${oc.select:more_instances.n${n},3}
more_instances: {n10: 20, n20: 5}  # Small instances are quick.

hydra:
  sweeper:
    params:
      problem: max_element,min_element,knapsack,knapsack_sizes,completion_time,makespan,covering,k_median,spanning_tree,steiner_tree,tsp
      n: 10,20,40,100,200
