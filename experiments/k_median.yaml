# @package _global_
title: "Section 4: k-median clustering"
problem: k_median
n: 8
instances: 6
solvers: [none, lp_rounding, lp_rounding_2k, best_set, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      generator: clustered,bernoulli
      centers: sites,any
      budget: 1,2,3,5
