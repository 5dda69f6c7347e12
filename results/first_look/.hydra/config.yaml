# @format 1
task: run
title: 'A first look: the gap against the budget'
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
  name: bernoulli
  'n': 8
solvers:
  names:
  - none
  - greedy
  - lp_rounding
  - best_set
  - adaptive_hard
  - adaptive_soft
  - full_information
  only_if_applicable: true
  skip_over_seconds: 20
  standby:
  - searched_set
  - adaptive_priced
  - sampled_bound
  - bound
  - adaptive_lookahead
  - hard_bound
  - set_bound
hydra:
  sweeper:
    params:
      problem: '''max_element'',''knapsack'''
      budget: 1,2,3,4,6
