# Every top-level key, with its default. docs/config.md explains them.
defaults:
  - hydra_settings
  - _self_
  - generator: null  # A family of instances, from generator/. Its parameters live under it.
  - problem: null  # The objective, from problem/. Its keys live under it.
  - solvers: default  # From solvers/, or a list such as [greedy, best_set].
  - experiment: null  # A file from experiments/, which may change any of the above.

task: run
out: null
title: null
plugins: []
workers: null
debug: false

# What to measure: a generator, or one of these two files.
instance: null
samples: null
instances: 1
seed: 0

# The budget for probing: as a cost, or as a share of the cost of probing everything.
budget: null
budget_share: null

# What each unit of probing cost is charged. With a price, the budget may be left out.
price: null
limits: null  # For samples, or in place of an instance file's own, as in {east: 2}.

# How values are computed, and the limits on each row.
evaluation: auto
trials: 10000
precision: null
time_limit: null
memory_limit: null
insights: true

# How samples are read. docs/files.md explains these, and task=inspect shows their effect.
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

# A plan is validated on random rows of the samples, or with split=last on later ones.
split: null
plan: null  # A saved plan, for task=advise.

baseline: null  # A solver that the summary and the report compare every other one with.

# For task=search, task=advise, task=claims and task=benchmark. Figures use `against` too.
solver: null
against: null
suite: null  # For task=benchmark: small, which is the default, or large.

# For task=search over kinds of identical items. docs/records.md explains these.
kinds: null
combinations: null
least_chance: null

# For task=claims.
claim: null
