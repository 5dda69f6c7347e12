title: ${problem} with flat keys
plugins: [best_two.py]
problem: best_two
solvers: all
n: 4
trials: 200
hydra:
  sweeper:
    params:
      +tail: 1.5,3
      budget: range(1,3)
      generator: long_shots,heavy_tailed
