"""The paper's linear programs and their roundings."""

from itertools import combinations

import pytest
from scipy.optimize import linprog

import probegap
from probegap.problems import problem_of
from probegap.solvers.rounding import lp_of
from support import SEEDS
from support.brute_force import subsets


@pytest.mark.parametrize(
    ("problem", "factor"),
    [
        ("completion_time", 3),
        ("k_median", 5),
        ("spanning_tree", 4),
        ("steiner_tree", 4),
        ("tsp", 4),
    ],
)
def test_roundings_keep_both_bounds(problem, factor):
    for seed in SEEDS:
        for family in ("uniform", "rare_events"):
            own = problem_of(
                probegap.generate(family, problem=problem, n=14, seed=seed, costs="random")
            )
            budget = [0, 0.5, 1, 2, 4, 9][seed % 6]
            rounding = lp_of(own).rounding(budget)
            assert own.outcomes.costs[rounding.probed].sum() <= factor * budget + 1e-9
            assert rounding.rest <= factor * rounding.lp_value + 1e-7


def test_the_cut_lp_over_items_equals_the_one_over_items_and_points():

    for seed in range(4):
        own = problem_of(
            probegap.generate(
                "uniform", problem="spanning_tree", n=4, locations=3, outcomes=2, seed=seed
            )
        )
        edges, items = list(combinations(range(7), 2)), range(3, 7)
        cuts = [
            [-((a in side) != (b in side)) for a, b in edges] + [-(i in (k, m)) for i in items]
            for side in subsets(range(7))
            for k in set(side) & set(items)
            for m in set(items) - set(side)
        ]
        lengths = [own.distances[edge] for edge in edges] + [0] * 4
        whole = linprog(
            lengths, [*cuts, [0] * len(edges) + [1] * 4], [-1] * len(cuts) + [0.7], bounds=(0, 1)
        )
        assert lp_of(own).value(0.7) == pytest.approx(whole.fun)
