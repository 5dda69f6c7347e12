# @format 1
task: run
title: How gaps vary with size, budget and tail weight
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
  name: heavy_tailed
problem:
  name: knapsack
solvers:
  names:
  - greedy
  - best_set
  - adaptive_soft
hydra:
  sweeper:
    params:
      budget: 1,2,3
      generator.n: 4,7,10
      generator.tail: 0.6,1,2,4
