# @format 1
task: run
title: 'Appendix A: the minimum of fair coins'
plugins: []
workers: null
instance: null
samples: null
instances: 1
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
against: null
suite: null
kinds: null
combinations: null
least_chance: null
claim: null
generator:
  name: min_element_gap
solvers:
  names:
  - none
  - best_set
  - adaptive_hard
  - adaptive_soft
  - full_information
hydra:
  sweeper:
    params:
      generator.n: 3,4,6,8,10,12,14,16
