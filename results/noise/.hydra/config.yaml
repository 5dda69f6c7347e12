# @format 1
task: run
title: Does noise make adapting matter more, or less?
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
against: adaptive_hard
suite: null
kinds: null
combinations: null
least_chance: null
claim: null
generator:
  name: noisy
  'n': 4
  copies: 3
solvers:
  names:
  - none
  - greedy
  - adaptive_greedy
  - best_set
  - adaptive_hard
  - adaptive_soft
hydra:
  sweeper:
    params:
      problem: '''max_element'',''knapsack'''
      budget: 2,4,6
      generator.noise: 0,0.2,0.4,0.6,0.8
