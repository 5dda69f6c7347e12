# @format 1
task: run
title: 'Where adapting matters: 8 lognormal items, by budget and weight of the tail'
plugins: []
workers: null
instance: null
samples: null
instances: ${oc.select:instances_of.${problem.name},8}
seed: 0
budget: null
price: null
limits: null
evaluation: auto
trials: 10000
precision: null
time_limit: null
memory_limit: null
insights: true
support: ${oc.select:support_of.${problem.name},5}
item_column: null
value_column: null
row_column: null
columns: null
encoding: null
delimiter: null
decimal: null
header_row: null
sheet: null
where: null
exclude: null
items_in: null
missing: null
replace: null
unit: null
item_table: null
split: null
plan: null
baseline: null
solver: null
against: null
suite: null
kinds: null
combinations: null
least_chance: null
claim: null
generator:
  'n': 8
  family: lognormal
  name: ${oc.select:family_of.${problem.name},continuous}
instances_of:
  knapsack_sizes: 4
solvers:
  names:
  - none
  - best_set
  - two_rounds
  - rounds_3
  - adaptive_hard
  - adaptive_soft
  only_if_applicable: true
  skip_over_seconds: 40
family_of:
  k_median: heavy_tailed
  spanning_tree: ${family_of.k_median}
  steiner_tree: ${family_of.k_median}
  tsp: ${family_of.k_median}
support_of:
  max_element: 32
  min_element: ${support_of.max_element}
  knapsack_sizes: 3
  makespan: ${support_of.knapsack_sizes}
  k_median: null
  spanning_tree: ${support_of.k_median}
  steiner_tree: ${support_of.k_median}
  tsp: ${support_of.k_median}
hydra:
  sweeper:
    params:
      problem: '''max_element'',''min_element'',''knapsack'',''knapsack_sizes'',''completion_time'',''makespan'',''covering'',''shortest_path'',''k_median'',''spanning_tree'',''steiner_tree'',''tsp'''
      budget_share: 0.125,0.25,0.5,0.75
      generator.tail: 0.5,1,2,4
