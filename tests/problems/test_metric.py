"""Theorem 4.5's instance and its fast path, and tours."""

import math

import numpy as np
import pytest

import probegap
from probegap.engine.soft_budget import soft_optimum
from probegap.problems import problem_of
from probegap.solvers.cache import CaseCache
from support.values import close, values


@pytest.mark.parametrize(
    ("form", "r", "t", "best_set", "soft"),
    [
        ("printed", 2, 2, 0.4650065903, 0.4098878468),
        ("printed", 3, 2, 0.2749646083, 0.2419377146),
        ("printed", 2, 3, 0.4541471039, 0.3650044539),
        ("repaired", 4, 2, 0.0710024356, 0.046875),
    ],
)
def test_small_lower_bound_instances(form, r, t, best_set, soft):
    instance = probegap.generate("k_median_lower_bound", r=r, t=t, form=form)
    found = values(instance, 2 * (r + 1), ["best_set", "adaptive_soft"])
    assert found == pytest.approx({"best_set": best_set, "adaptive_soft": soft}, rel=1e-8)


@pytest.mark.parametrize(
    ("form", "r", "t"), [("repaired", 3, 3), ("printed", 4, 2), ("repaired", 5, 2)]
)
def test_the_lower_bound_symmetry_equals_the_general_table(form, r, t):
    problem = problem_of(probegap.generate("k_median_lower_bound", r=r, t=t, form=form))
    fast, general = CaseCache(problem).spaces[:2]
    assert "symmetry" in fast.name
    for budget in (0, 0.5, 2, 3.5, r + 2, 2 * r + 2, 3 * r + 4, 100):
        assert fast.sets(budget).rewards.max() == close(general.sets(budget).rewards.max())
        draws = soft_optimum(fast.solve, budget)
        reward = sum(t.chance * t.point.reward for t in soft_optimum(general.solve, budget))
        assert sum(t.chance * t.point.reward for t in draws) == close(reward)
        for draw in draws:
            played = problem.outcomes.play(
                fast.chooser(draw.price, draw.budget), problem.objective().rewards
            )
            assert played == close((draw.point.reward, draw.point.spend))


def test_the_lower_bound_at_full_size_meets_its_closed_form():
    instance = probegap.generate("k_median_lower_bound", r=12, t=256)
    assert values(instance, 26, ["adaptive_soft"])["adaptive_soft"] == pytest.approx(
        14 / 2**13 / 256**2, rel=1e-9
    )


def test_a_nudged_lower_bound_loses_the_symmetry():
    data = probegap.generate("k_median_lower_bound", r=3, t=2).to_dict()
    assert problem_of(probegap.from_dict(data)).abilities().spaces()
    data["points"][-1][1] -= 0.25
    assert not problem_of(probegap.from_dict(data)).abilities().spaces()


def test_tour_of_a_circle_by_cp_sat():
    angles = np.random.default_rng(0).permutation(24) * math.tau / 24
    items = [{"values": [point], "probs": [1]} for point in range(24)]
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    row = probegap.measure(
        probegap.from_dict({"problem": "tsp", "points": points, "items": items}), 0, ["none"]
    ).iloc[0]
    assert (row.value, row.detail) == (close(48 * math.sin(math.pi / 24)), "")
