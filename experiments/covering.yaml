# @package _global_
title: "Appendix A: the reduction from set cover"
generator: set_cover_reduction
n: 8
instances: 6
hydra:
  sweeper:
    params:
      budget: 1,2,3,4,5
