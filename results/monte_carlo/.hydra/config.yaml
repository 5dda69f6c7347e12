# @format 1
task: run
title: Greedy and LP rounding, sampled, against the exact optima
plugins: []
workers: null
instance: null
samples: null
instances: 20
seed: 0
budget_share: null
price: null
limits: null
evaluation: monte_carlo
trials: 20000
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
  'n': 10
problem:
  name: completion_time
solvers:
  names:
  - greedy
  - lp_rounding
  - adaptive_hard
  - adaptive_soft
hydra:
  sweeper:
    params:
      generator: '''bernoulli'',''uniform'''
      budget: 1,2,3,5
