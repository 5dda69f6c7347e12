# @format 1
task: run
title: 'Section 4: k-median clustering'
plugins: []
workers: null
instance: null
samples: null
instances: 20
seed: 0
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
against: null
suite: null
kinds: null
combinations: null
least_chance: null
claim: null
generator:
  'n': 8
problem:
  name: k_median
solvers:
  names:
  - none
  - lp_rounding
  - lp_rounding_2k
  - best_set
  - adaptive_hard
  - adaptive_soft
  - full_information
hydra:
  sweeper:
    params:
      generator: '''clustered'',''bernoulli'''
      budget: 1,2,3,5
      problem.centers: '''sites'',''any'''
