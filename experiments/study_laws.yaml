# @package _global_
# The third of the study's three parts: how much of a gap comes from cutting a law into few outcomes.
defaults:
  - override /generator: continuous

title: "The same lognormal laws, cut into 3 and into 16 outcomes"
tail: 1
trials: 5000

solvers:
  names: [none, best_set, adaptive_hard, adaptive_soft]
  standby: [searched_set, greedy_rounds_2, greedy_rounds_3, adaptive_lookahead, adaptive_priced, set_bound, hard_bound, sampled_bound, bound]
  skip_over_seconds: 20

budget: ${oc.select:budget_at.n${n},${budget_at.n40}}
budget_at: {n5: 3, n40: 4}
instances: ${oc.select:instances_at.n${n},${instances_at.n40}}
instances_at: {n5: 20, n40: 3}

hydra:
  sweeper:
    params:
      problem: max_element,min_element,knapsack,completion_time,covering,shortest_path
      n: 5,40
      support: 3,16
