# Every key, with its default. docs/config.md explains them.
# A generator's parameters (n, tail, ...) and a problem's keys (capacity, k, ...) are keys too.
defaults:
  - _self_
  - experiment: null
  - override hydra/launcher: joblib

task: run
out: null
title: null
plugins: []
workers: null

# What to measure: one of these three.
instance: null
samples: null
generator: null
problem: null
instances: 1
seed: 0

budget: null
budget_share: null
solvers: default
evaluation: auto
trials: 10000
precision: null
time_limit: null
memory_limit: null
insights: true

# Reading samples.
support: null
item_column: null
value_column: null
columns: null
encoding: null
delimiter: null
decimal: null
header_row: null
sheet: null

# For task=search and task=advise. Figures use `against` too.
solver: null
against: null

# For task=claims.
claim: null
