# @package _global_
defaults:
  - override /generator: bernoulli

title: "What each round of probing buys"
n: 9
budget: 5
instances: 20
solvers: [none, best_set, mixed_set, two_rounds, rounds_3, rounds_4, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      problem: max_element,knapsack,completion_time
