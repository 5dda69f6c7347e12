# @package _global_
defaults:
  - override /problem: makespan

title: "Appendix E: makespan"
n: 7
instances: 20
solvers: [none, lp_rounding_paper, lp_rounding, best_set, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      generator: bernoulli,heavy_tailed
      budget: 1,2,3,4
