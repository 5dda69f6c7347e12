# @package _global_
defaults:
  - override /problem: completion_time

title: "Greedy and LP rounding, sampled, against the exact optima"
n: 10
instances: 20
evaluation: monte_carlo
trials: 20000
solvers: [greedy, lp_rounding, adaptive_hard, adaptive_soft]
hydra:
  sweeper:
    params:
      generator: bernoulli,uniform
      budget: 1,2,3,5
