# @format 1
task: run
title: 'The gap from 4 to 1,000 jobs: exact, and then bracketed'
plugins: []
workers: null
instance: null
samples: null
instances: ${oc.select:instances_at.n${generator.n},3}
seed: 0
budget: null
budget_share: 0.25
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
  name: jobs
solvers:
  names:
  - none
  - greedy
  - adaptive_soft
  - bound
instances_at:
  n4: 20
  n8: ${instances_at.n4}
  n12: ${instances_at.n4}
  n16: ${instances_at.n4}
hydra:
  sweeper:
    params:
      generator.n: 4,8,12,16,32,64,128,256,500,1000
