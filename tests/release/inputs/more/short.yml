# @package _global_
generator: Bernoulli
problem: tsp
n: 30
instances: 2
budget_share: 0.1
solvers: [none, lp_rounding_paper, adaptive_soft]
trials: 50
