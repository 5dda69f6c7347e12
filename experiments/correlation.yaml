# @package _global_
title: "Correlated items: the gap, and policies that take them for independent"
generator: correlated
n: 6
budget: 2
instances: 20
against: adaptive_hard
solvers:
  names:
    - best_set
    - greedy_as_independent
    - lp_within_budget_as_independent
    - adaptive_hard_as_independent
    - adaptive_hard
    - adaptive_soft
  only_if_applicable: true
hydra:
  sweeper:
    params:
      problem: max_element,knapsack,completion_time,k_median
      correlation: 0,0.25,0.5,0.75,1
