# @package _global_
# The second of the study's three parts. Every optimum is exact, on laws cut as finely as that allows.
title: "Where adapting matters: 8 lognormal items, by budget and weight of the tail"
n: 8
instances: ${oc.select:instances_of.${problem},8}
instances_of: {knapsack_sizes: 4}  # Each takes half a minute.
family: lognormal

solvers:
  names: [none, best_set, two_rounds, rounds_3, adaptive_hard, adaptive_soft]
  only_if_applicable: true
  skip_over_seconds: 40

# A point has no law, so each item of a metric problem has three places.
generator: ${oc.select:family_of.${problem},continuous}
family_of:
  k_median: heavy_tailed
  spanning_tree: ${family_of.k_median}
  steiner_tree: ${family_of.k_median}
  tsp: ${family_of.k_median}

support: ${oc.select:support_of.${problem},5}
support_of:
  max_element: 32
  min_element: ${support_of.max_element}
  knapsack_sizes: 3
  makespan: ${support_of.knapsack_sizes}
  k_median: null
  spanning_tree: ${support_of.k_median}
  steiner_tree: ${support_of.k_median}
  tsp: ${support_of.k_median}

hydra:
  sweeper:
    params:
      problem: max_element,min_element,knapsack,knapsack_sizes,completion_time,makespan,covering,shortest_path,k_median,spanning_tree,steiner_tree,tsp
      tail: 0.5,1,2,4
      budget_share: 0.125,0.25,0.5,0.75
