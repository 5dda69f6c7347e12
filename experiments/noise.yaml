# @package _global_
defaults:
  - override /generator: noisy

title: "Does noise make adapting matter more, or less?"
n: 4
instances: 20
copies: 3
solvers: [none, greedy, adaptive_greedy, best_set, adaptive_hard, adaptive_soft]
against: adaptive_hard
hydra:
  sweeper:
    params:
      problem: max_element,knapsack
      noise: 0,0.2,0.4,0.6,0.8
      budget: 2,4,6
