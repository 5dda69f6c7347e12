# @format 1
task: run
title: 'From 10 to 200 items: what adapting gains, and the paper''s rounding against
  greedy'
plugins: []
workers: null
instance: null
samples: null
instances: ${oc.select:instances_at.n${generator.n},${instances_at.n100}}
seed: 0
budget: null
budget_share: 0.1
price: null
limits: null
evaluation: auto
trials: 5000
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
against: adaptive_soft
suite: null
kinds: null
combinations: null
least_chance: null
claim: null
solvers:
  names:
  - none
  - greedy
  - lp_rounding
  - greedy_at_lp_spend
  - best_set
  - adaptive_hard
  - adaptive_soft
  standby:
  - searched_set
  - adaptive_priced
  - sampled_bound
  - bound
  - adaptive_lookahead
  - hard_bound
  - set_bound
  only_if_applicable: true
  skip_over_seconds: 20
generator:
  name: ${oc.select:family_of.${problem.name},heavy_tailed}
family_of:
  k_median: clustered
  spanning_tree: ${family_of.k_median}
  steiner_tree: ${family_of.k_median}
  tsp: ${family_of.k_median}
instances_at:
  n10: 20
  n20: 4
  n40: ${instances_at.n20}
  n100: 3
  n200: ${instances_at.n100}
hydra:
  sweeper:
    params:
      problem: '''max_element'',''min_element'',''knapsack'',''knapsack_sizes'',''completion_time'',''makespan'',''covering'',''k_median'',''spanning_tree'',''steiner_tree'',''tsp'',''shortest_path'''
      generator.n: 10,20,40,200
