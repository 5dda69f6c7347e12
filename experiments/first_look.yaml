# @package _global_
defaults:
  - override /generator: bernoulli

title: "A first look: the gap against the budget"
n: 8
instances: 20
hydra:
  sweeper:
    params:
      problem: max_element,knapsack
      budget: 1,2,3,4,6
