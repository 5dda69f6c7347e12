# @package _global_
defaults:
  - override /generator: clustered

title: "Appendix D: spanning trees, Steiner trees and tours"
n: 8
instances: 20
solvers: [none, lp_rounding_paper, lp_rounding, best_set, adaptive_hard, adaptive_soft, full_information]
hydra:
  sweeper:
    params:
      problem: spanning_tree,steiner_tree,tsp
      budget: 1,2,3,5
