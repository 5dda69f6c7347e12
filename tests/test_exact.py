"""Every exact method against the brute force."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest

import probegap
from probegap.engine import table as table_module
from probegap.engine.multiplier import soft_optimum
from probegap.problems import problem_of
from probegap.solvers.case import Shared
from support import SEEDS
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce

LADDER = ["none", "greedy", "best_set", "two_rounds", "rounds_3", "adaptive_hard", "adaptive_soft"]
LADDER += ["bound", "full_information"]
OPTIMAL = ["none", "best_set", "mixed_set", "two_rounds", "rounds_3", "adaptive_hard"]
OPTIMAL += ["adaptive_soft", "full_information"]


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-11)


def values(instance, budget, solvers, **options):
    table = probegap.measure(instance, budget, solvers, **options)
    assert list(table.status) == ["ok"] * len(solvers), list(table.detail)
    return dict(zip(table.solver, table.value, strict=True))


@pytest.mark.parametrize("variant", VARIANTS)
def test_rows_match_the_brute_force_and_climb_the_ladder(variant):
    for seed in SEEDS:
        data, budget = awkward(variant, seed)
        brute, instance = BruteForce(data), probegap.from_dict(data)
        solvers = [
            s for s in dict.fromkeys(LADDER + OPTIMAL) if not (brute.joint and "rounds" in s)
        ]
        table = probegap.measure(instance, budget, solvers).set_index("solver")
        assert set(table.status) == {"ok"}, (seed, list(table.detail))
        for solver, row in table.iterrows():
            if solver in OPTIMAL:
                assert row.value == close(brute.value(solver, budget)), (seed, solver)
            if isinstance(row.probes, str):
                assert row.value == close(brute.set_value(json.loads(row.probes))), (seed, solver)
        rungs = [brute.sign * table.value[s] for s in LADDER if s in solvers]
        assert all(low <= high + 1e-9 for low, high in pairwise(rungs)), (seed, rungs)


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_space_gives_the_same_optima(variant, monkeypatch):
    """The fast paths are tied to the brute force whether or not they would be chosen."""
    for seed in SEEDS:
        monkeypatch.setattr(table_module, "BLOCK_STATES", [4, 30, 60_000][seed % 3])
        data, budget = awkward(variant, seed + 1000)
        brute, problem = BruteForce(data), problem_of(probegap.from_dict(data))
        for space in Shared(problem).spaces:
            found = {}
            if space.work("hard", budget):
                found["adaptive_hard"] = (point := space.solve(0.0, budget)).reward
                assert point.spend <= budget + 1e-9
            if space.work("soft", budget):
                tickets = soft_optimum(space.solve, budget)
                found["adaptive_soft"] = sum(t.chance * t.point.reward for t in tickets)
                for ticket in [] if problem.interleaved else tickets:
                    choose = space.chooser(ticket.price, ticket.budget)
                    played = problem.outcomes.play(choose, problem.objective().rewards)
                    assert played == close((ticket.point.reward, ticket.point.spend)), space.name
            if space.work("sets", budget):
                sets = space.sets(budget)
                found["best_set"] = sets.rewards.max()
                for index, reward in enumerate(sets.rewards):
                    assert reward == close(brute.set_reward(sets.members(index))), space.name
            for solver, reward in found.items():
                assert problem.sign * reward == close(brute.value(solver, budget)), (
                    seed,
                    space.name,
                )


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_inner_solver_agrees_and_no_approximation_beats_it(variant):
    for seed in SEEDS:
        data, _ = awkward(variant, seed, n=5)
        problem = problem_of(probegap.from_dict(data))
        brute, counts = BruteForce(problem.instance.to_dict()), problem.outcomes.counts
        state = np.random.default_rng(seed).integers(0, counts + seed % 2).astype(np.int32)
        best = brute.stop(tuple(None if d == c else d for d, c in zip(state, counts, strict=True)))
        for inner in problem.inners(state != counts):
            reward = problem.sign * inner.values(state[None, :])[0]
            assert reward <= best + 1e-9 if inner.approximation else reward == close(best), seed
            if not problem.interleaved:
                solution, hidden = inner.solution(state), np.flatnonzero(state == counts)
                earned = sum(
                    chance
                    * problem.realised(
                        solution, problem.known(np.where(state == counts, world, state))
                    )
                    for worlds, chances in problem.outcomes.worlds(hidden)
                    for world, chance in zip(worlds, chances, strict=True)
                )
                assert problem.sign * earned == close(reward), (seed, inner.approximation)


@pytest.mark.parametrize("name", ["completion_time", "knapsack", "min_element", "spanning_tree"])
def test_blocked_threaded_table_equals_layers(name):
    """Twelve items span many blocks, and reach the unrolled leaves."""
    problem = problem_of(probegap.generate("bernoulli", problem=name, n=12, seed=1, costs="random"))
    shared = Shared(problem)
    table = next(space for space in shared.spaces if isinstance(space, table_module.Table))
    for budget in (2.5, 7):
        assert table.solve(0.0, budget).reward == close(shared.layers.solve(0.0, budget).reward)


@pytest.mark.parametrize("n", [5, 30, 200])
def test_fair_coins_keep_their_digits(n):
    found = values(
        probegap.generate("min_element_gap", n=n), 2, ["best_set", "adaptive_soft", "bound"]
    )
    assert found == pytest.approx(
        {"best_set": 1 / 8, "adaptive_soft": 0.5**n, "bound": 0.5**n}, rel=1e-9, abs=0
    )


def test_a_thousand_identical_items():
    found = values(
        probegap.generate("probing_gain", n=1000), 100, ["adaptive_hard", "adaptive_soft"]
    )
    assert found["adaptive_hard"] == close(1000 * (1 - 0.999**100) + 0.999**100)
    # Probing until a hit finds one in each thousand probes, whatever the stopping rule.
    assert found["adaptive_soft"] == close(100 + 0.9)


def test_the_hard_gap_of_the_minimum_has_no_bound():
    big = 1000.0
    laws = [(1, big**3, big**-2), (0, big**4, 1 / big), (big, big**7, big**-4)]
    items = [{"values": [low, high], "probs": [1 - p, p]} for low, high, p in laws]
    found = values(
        probegap.from_dict({"problem": "min_element", "items": items}),
        2,
        ["best_set", "adaptive_hard"],
    )
    assert found["best_set"] / found["adaptive_hard"] == pytest.approx(big / 2, rel=0.01)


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
    fast, general = Shared(problem).spaces[:2]
    assert "symmetry" in fast.name
    for budget in (0, 0.5, 2, 3.5, r + 2, 2 * r + 2, 3 * r + 4, 100):
        assert fast.sets(budget).rewards.max() == close(general.sets(budget).rewards.max())
        tickets = soft_optimum(fast.solve, budget)
        reward = sum(t.chance * t.point.reward for t in soft_optimum(general.solve, budget))
        assert sum(t.chance * t.point.reward for t in tickets) == close(reward)
        for ticket in tickets:
            played = problem.outcomes.play(
                fast.chooser(ticket.price, ticket.budget), problem.objective().rewards
            )
            assert played == close((ticket.point.reward, ticket.point.spend))


def test_the_lower_bound_at_full_size_meets_its_closed_form():
    instance = probegap.generate("k_median_lower_bound", r=12, t=256)
    assert values(instance, 26, ["adaptive_soft"])["adaptive_soft"] == pytest.approx(
        14 / 2**13 / 256**2, rel=1e-9
    )


def test_a_nudged_lower_bound_loses_the_symmetry():
    data = probegap.generate("k_median_lower_bound", r=3, t=2).to_dict()
    assert problem_of(probegap.from_dict(data)).spaces()
    data["points"][-1][1] -= 0.25
    assert not problem_of(probegap.from_dict(data)).spaces()


def test_hard_packings_go_to_ortools():
    """Even sizes and an odd capacity leave the fractional bound out of reach."""
    sizes = [2 * size for size in range(500, 560)]
    items = [{"size": size, "values": [size], "probs": [1]} for size in sizes]
    instance = probegap.from_dict({"problem": "knapsack", "capacity": 31_001, "items": items})
    row = probegap.measure(instance, 0, ["none"]).iloc[0]
    assert (row.value, row.detail) == (31_000, "")


def test_tour_of_a_circle_by_cp_sat():
    angles = np.random.default_rng(0).permutation(24) * math.tau / 24
    items = [{"values": [point], "probs": [1]} for point in range(24)]
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    row = probegap.measure(
        probegap.from_dict({"problem": "tsp", "points": points, "items": items}), 0, ["none"]
    ).iloc[0]
    assert (row.value, row.detail) == (close(48 * math.sin(math.pi / 24)), "")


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
