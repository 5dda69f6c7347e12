# @package _global_
defaults:
  - override /problem: k_median

title: "Section 4: k-median clustering"
n: 8
instances: 20
solvers: [none, lp_rounding, lp_rounding_2k, best_set, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      generator: clustered,bernoulli
      centers: sites,any
      budget: 1,2,3,5
