# @package _global_
defaults:
  - override /generator: set_cover_reduction

title: "Appendix A: the reduction from set cover"
n: 8
instances: 20
hydra:
  sweeper:
    params:
      budget: 1,2,3,4,5
