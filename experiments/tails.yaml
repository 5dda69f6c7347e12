# @package _global_
defaults:
  - override /generator: heavy_tailed
  - override /problem: knapsack

title: "How gaps vary with size, budget and tail weight"
instances: 20
solvers: [greedy, best_set, adaptive_soft]
hydra:
  sweeper:
    params:
      n: 4,7,10
      budget: 1,2,3
      tail: 0.6,1,2,4
