# @package _global_
defaults:
  - override /generator: jobs

title: "The gap from 4 to 1,000 jobs: exact, and then bracketed"
budget_share: 0.25
instances: 3
solvers: [none, greedy, adaptive_soft, bound]
hydra:
  sweeper:
    params:
      n: 4,8,12,16,32,64,128,256,500,1000
