# @package _global_
title: "Section 2: the maximum and the knapsack"
instances: 20
solvers: [none, greedy, best_set, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      problem: max_element,knapsack
      generator: bernoulli,heavy_tailed
      n: 6,9
      budget: 1,2,3,5
