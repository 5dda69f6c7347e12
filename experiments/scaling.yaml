# @package _global_
defaults:
  - override /generator: jobs

title: "The gap from 4 to 1,000 jobs: exact, and then bracketed"
budget_share: 0.25
instances: ${oc.select:instances_at.n${n},3}
instances_at:  # It refers to itself, so that it stays a known key under instances=.
  n4: 20
  n8: ${instances_at.n4}
  n12: ${instances_at.n4}
  n16: ${instances_at.n4}
solvers: [none, greedy, adaptive_soft, bound]
hydra:
  sweeper:
    params:
      n: 4,8,12,16,32,64,128,256,500,1000
