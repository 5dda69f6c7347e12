# @format 1
task: run
title: 'Correlated items: the gap, and policies that take them for independent'
plugins: []
workers: null
instance: null
samples: null
instances: 20
seed: 0
budget: 2
budget_share: null
price: null
limits: null
evaluation: auto
trials: 10000
precision: null
time_limit: null
memory_limit: null
insights: true
support: null
item_column: null
value_column: null
row_column: null
columns: null
encoding: null
delimiter: null
decimal: null
header: null
header_row: null
sheet: null
where: null
exclude: null
items_in: null
missing: null
replace: null
unit: null
item_table: null
signals: null
context: null
hidden: null
split: null
plan: null
baseline: null
solver: null
against: adaptive_hard
suite: null
kinds: null
combinations: null
least_chance: null
claim: null
generator:
  name: correlated
  'n': 6
solvers:
  names:
  - best_set
  - greedy_as_independent
  - lp_within_budget_as_independent
  - adaptive_hard_as_independent
  - adaptive_hard
  - adaptive_soft
  only_if_applicable: true
hydra:
  sweeper:
    params:
      problem: '''max_element'',''knapsack'',''completion_time'',''k_median'''
      generator.correlation: 0,0.25,0.5,0.75,1
