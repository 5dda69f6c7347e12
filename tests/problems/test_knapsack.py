"""Knapsacks whose answers are known in closed form."""

import itertools
import math

import numpy as np
import pytest

import probegap
from probegap.problems import problem_of
from probegap.problems.knapsack import deterministic, hard_packings, packing
from support.values import close, values


@pytest.mark.parametrize("cells", [hard_packings.LARGEST_STEP_TABLE, 0], ids=["steps", "ortools"])
def test_hard_packings_are_solved_by_a_table(cells, monkeypatch):
    """Even sizes and an odd capacity leave the fractional bound out of reach."""
    monkeypatch.setattr(hard_packings, "LARGEST_STEP_TABLE", cells)
    sizes = [2 * size for size in range(500, 560)]
    items = [{"size": size, "values": [size], "probs": [1]} for size in sizes]
    instance = probegap.from_dict({"problem": "knapsack", "capacity": 31_001, "items": items})
    row = probegap.measure(instance, 0, ["none"]).iloc[0]
    assert (row.value, row.detail) == (31_000, "")


def test_identical_items_of_random_size():
    """Only size 1 fits, three times. Blind placing ends at its first miss."""
    item = {"profit": 1, "values": [1, 9], "probs": [0.25, 0.75]}
    instance = probegap.from_dict(
        {"problem": "knapsack_sizes", "capacity": 3, "items": [item] * 40}
    )
    found = values(instance, 40, ["none", "best_set", "adaptive_hard", "adaptive_soft"])
    hits = sum(min(3, k) * math.comb(40, k) * 0.25**k * 0.75 ** (40 - k) for k in range(41))
    assert found.pop("none") == close(0.25 + 0.25**2 + 0.25**3)
    assert list(found.values()) == close([hits] * 3)


def test_the_search_finds_the_best_packing_among_twins_and_equal_densities():
    rng, subsets = np.random.default_rng(0), np.array(list(itertools.product([0, 1], repeat=9)))
    sizes = rng.choice([2.0, 3, 5], (600, 9))
    profits = sizes * rng.choice([1, 1, 1, 1.2, 3], sizes.shape)
    for room in (7.5, 11.0, 16.0):
        best = np.where(sizes @ subsets.T <= room, profits @ subsets.T, 0).max(axis=1)
        found = deterministic.bounded_packings(profits, sizes, 0 * sizes, room, 10_000)[0]
        assert list(found) == close(list(best))


@pytest.mark.parametrize("nodes", [packing.QUICK_NODES, 0], ids=["search", "table"])
@pytest.mark.parametrize("step", [1, 5, 0.25, 0.001])
def test_profits_on_a_grid_lose_no_packing_that_leads_by_one_step(step, nodes, monkeypatch):
    monkeypatch.setattr(packing, "QUICK_NODES", nodes)
    monkeypatch.delattr(packing, "SEARCH_NODES")
    rng, subsets = np.random.default_rng(1), np.array(list(itertools.product([0, 1], repeat=10)))
    for _ in range(25):
        sizes, profits = rng.uniform(1, 3, 10), (step * rng.choice([0, 2, 3, 4, 5], 10)).round(3)
        items = [
            {"size": size, "values": [profit], "probs": [1]}
            for size, profit in zip(sizes, profits, strict=True)
        ]
        problem = problem_of(
            probegap.from_dict({"problem": "knapsack", "capacity": 9, "items": items})
        )
        assert problem._step >= step
        best = (subsets @ profits)[subsets @ sizes <= 9].max()
        (value,), (shares,) = problem.pack(problem.outcomes.unprobed())
        assert value == close(best) == shares @ profits and shares @ sizes <= 9


@pytest.mark.parametrize(
    ("family", "name"), [("bernoulli", "knapsack"), ("heavy_tailed", "knapsack_sizes")]
)
def test_thousands_of_items_need_no_branch_each(family, name):
    """With a node for each packed item, these would need more than the quick search may take."""
    problem = problem_of(probegap.generate(family, problem=name, n=8_000))
    state = problem.outcomes.unprobed() * (name == "knapsack")

    _, shares, proven = problem._searched(state, packing.QUICK_NODES)
    assert proven[0] and shares.sum() > packing.QUICK_NODES
