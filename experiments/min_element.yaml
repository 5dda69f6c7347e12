# @package _global_
defaults:
  - override /generator: min_element_gap

title: "Appendix A: the minimum of fair coins"
budget: 2
solvers: [none, best_set, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      n: 3,4,6,8,10,12,14,16
