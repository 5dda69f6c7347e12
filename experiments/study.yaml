# @package _global_
# The first of the study's three parts. `make study` runs them, and `make paper` only draws them.
title: "From 10 to 200 items: what adapting gains, and the paper's rounding against greedy"
against: adaptive_soft
budget_share: 0.1  # So that even 5C is only half the cost of probing everything.
trials: 5000  # With more, scoring a Steiner tree of 200 items would be skipped.

solvers:
  names: [none, greedy, lp_rounding, greedy_at_lp_spend, best_set, adaptive_hard, adaptive_soft]
  standby: [searched_set, adaptive_priced, sampled_bound, bound, adaptive_lookahead, hard_bound, set_bound]
  only_if_applicable: true
  skip_over_seconds: 20  # The sampled solvers also fit their work to this.

# Each look-up table refers to itself, so that it stays a known key under generator= or instances=.
generator: ${oc.select:family_of.${problem},heavy_tailed}
family_of:
  k_median: clustered
  spanning_tree: ${family_of.k_median}
  steiner_tree: ${family_of.k_median}
  tsp: ${family_of.k_median}

instances: ${oc.select:instances_at.n${n},${instances_at.n100}}
instances_at:
  n10: 20  # Small instances are quick.
  n20: 4
  n40: ${instances_at.n20}
  n100: 3
  n200: ${instances_at.n100}

hydra:
  sweeper:
    params:
      problem: max_element,min_element,knapsack,knapsack_sizes,completion_time,makespan,covering,k_median,spanning_tree,steiner_tree,tsp,shortest_path
      n: 10,20,40,200
