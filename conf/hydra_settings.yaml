# Hydra's own settings. They are not in config.yaml, because a launcher that is chosen there could
# not be replaced by an experiment.
defaults:
  - override /hydra/launcher: joblib

hydra:
  job:
    name: probegap
  run:
    dir: ${out}
  sweep:
    dir: ${out}
  help:
    header: |
      probegap: what to probe, and whether adapting is worth it.

        probegap samples=latency.csv problem=min_element budget=3 out=DIR
        probegap samples=FILE problem=min_element 'signals=[f1,f2]' hidden=all price=1
        probegap instance=FILE budget=3 'solvers=[greedy,adaptive_hard]' out=DIR
        probegap -m generator=bernoulli problem=knapsack n=8,10 budget=2,4 instances=20
        probegap -m experiment=knapsack                         a file in experiments/
        probegap task=inspect samples=latency.csv               see how a file is read
        probegap task=advise instance=FILE budget=3             follow a policy
        probegap task=benchmark solver=mine plugins=[mine.py]   rank your own solver
        probegap task=search problem=max_element n=4 budget=2   hunt the worst gap

      With -m, a,b,c and range(1,5) sweep a key. The same command again resumes.
      Other tasks are claims, paper, records, report, calibrate and list.
      docs/config.md explains every key. The exit code is 0, or 1 if a row failed,
      or 2 for bad input.
