# @package _global_
defaults:
  - override /problem: completion_time

title: "Section 3: weighted completion time"
instances: 20
hydra:
  sweeper:
    params:
      generator: bernoulli,heavy_tailed
      n: 6,10
      budget: 1,2,3,5
