# @format 1
task: run
title: The same lognormal laws, cut into 3 and into 16 outcomes
plugins: []
workers: null
instance: null
samples: null
instances: ${oc.select:instances_at.n${generator.n},${instances_at.n40}}
seed: 0
budget: ${oc.select:budget_at.n${generator.n},${budget_at.n40}}
budget_share: null
price: null
limits: null
evaluation: auto
trials: 5000
precision: null
time_limit: null
memory_limit: null
insights: true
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
  name: continuous
  tail: 1
solvers:
  names:
  - none
  - best_set
  - adaptive_hard
  - adaptive_soft
  standby:
  - searched_set
  - greedy_rounds_2
  - greedy_rounds_3
  - adaptive_lookahead
  - adaptive_priced
  - set_bound
  - hard_bound
  - sampled_bound
  - bound
  skip_over_seconds: 20
budget_at:
  n5: 3
  n40: 4
instances_at:
  n5: 20
  n40: 3
hydra:
  sweeper:
    params:
      problem: '''max_element'',''min_element'',''knapsack'',''completion_time'',''covering'',''shortest_path'''
      support: 3,16
      generator.n: 5,40
