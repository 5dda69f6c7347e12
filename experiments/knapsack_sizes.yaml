# @package _global_
defaults:
  - override /problem: knapsack_sizes

title: "Appendix C: random sizes, with probing and placing interleaved"
n: 6
instances: 20
solvers: [none, dgv, greedy_paper, greedy, best_set, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      generator: bernoulli,heavy_tailed
      budget: 1,2,3,4
