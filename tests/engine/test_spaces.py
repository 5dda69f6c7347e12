"""Every exact method, against the brute force and against each other."""

import math
from itertools import product

import pytest

import probegap
from probegap.engine.soft_budget import soft_optimum
from probegap.engine.table import full as table_module
from probegap.engine.table import two_point_table, waves
from probegap.engine.table.two_point_table import TwoPointTable, TwoPointWaves, table_for
from probegap.problems import problem_of
from probegap.problems.scheduling import pair_layers, quadratic
from probegap.solvers.cache import CaseCache
from support import SEEDS
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce
from support.values import close


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_space_gives_the_same_optima(variant, monkeypatch):
    """The fast paths are tied to the brute force whether or not they would be chosen."""
    monkeypatch.setattr(waves, "FEWEST_STATES", 0)
    monkeypatch.setattr(waves, "BLOCKS_AT_ONCE", 2)
    monkeypatch.setattr(pair_layers, "FEWEST_STATES", 0)
    for seed in SEEDS:
        monkeypatch.setattr(quadratic, "MOST_LISTED", [0, 1e6][seed % 2])
        monkeypatch.setattr(table_module, "BLOCK_STATES", [4, 30, 60_000][seed % 3])
        data, budget = awkward(variant, seed + 1000)
        brute, problem = BruteForce(data), problem_of(probegap.from_dict(data))
        for space in CaseCache(problem).spaces:
            found = {}
            if space.work("hard", budget):
                found["adaptive_hard"] = (point := space.solve(0.0, budget)).reward
                assert point.spend <= budget + 1e-9
            if space.work("soft", budget):
                draws = soft_optimum(space.solve, budget)
                found["adaptive_soft"] = sum(t.chance * t.point.reward for t in draws)
                for draw in [] if problem.interleaved else draws:
                    choose = space.chooser(draw.price, draw.budget)
                    played = problem.outcomes.play(choose, problem.objective().rewards)
                    assert played == close((draw.point.reward, draw.point.spend)), space.name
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


@pytest.mark.parametrize("name", ["completion_time", "knapsack", "min_element", "spanning_tree"])
def test_blocked_threaded_table_equals_layers(name):
    """Twelve items span many blocks, and reach the unrolled leaves."""
    problem = problem_of(probegap.generate("bernoulli", problem=name, n=12, seed=1, costs="random"))
    cache = CaseCache(problem)
    table = next(space for space in cache.spaces if isinstance(space, table_module.StateTable))
    few_waves = waves.Waves(problem.outcomes, problem.objective())
    for budget in (2.5, 7):
        assert table.solve(0.0, budget).reward == close(cache.layers.solve(0.0, budget).reward)
        assert few_waves.solve(0.0, budget).reward == close(table.solve(0.0, budget).reward)


@pytest.mark.parametrize("outcomes", [1, 2, 3, 4])
def test_a_small_tables_own_loop_gives_the_digits_of_playing_its_policy(outcomes):
    """Three outcomes also reach the wide leaves, which the layers check."""
    keys = {"problem": "completion_time", "n": 6, "outcomes": outcomes, "costs": "random"}
    problem = problem_of(probegap.generate("uniform", **keys))
    cache, table = CaseCache(problem), table_for(problem.outcomes, problem.objective())
    for price in (0.0, 1.0, 5.0):
        found = table.solve(price, math.inf)
        played = problem.outcomes.play(table.chooser(price, math.inf), table._rewards)
        assert (found.reward, found.spend) == played
        for budget in (3.5, 100.0):
            nets = [space.solve(price, budget).net(price).reward for space in (table, cache.layers)]
            assert nets[0] == close(nets[1])


@pytest.mark.parametrize("name", ["completion_time", "min_element", "knapsack"])
@pytest.mark.parametrize("family", ["bernoulli", "rare_events"])
@pytest.mark.parametrize("space", [TwoPointTable, TwoPointWaves])
def test_weighted_values_give_the_policies_of_the_plain_table(space, name, family, monkeypatch):
    monkeypatch.setattr(waves, "BLOCKS_AT_ONCE", 11)
    for seed in SEEDS[:3]:
        for module in (table_module, two_point_table):
            monkeypatch.setattr(module, "BLOCK_STATES", [27, 300, 60_000][seed % 3])
        monkeypatch.setattr(two_point_table, "BLOCKS_AT_ONCE", 5)
        instance = probegap.generate(family, problem=name, n=8, seed=seed, costs="random")
        problem = problem_of(instance)
        assert (problem.outcomes.counts == 2).all()
        plain, fast = (
            make(problem.outcomes, problem.objective()) for make in (table_module.StateTable, space)
        )
        gain = plain.solve(0.0, math.inf).reward - plain.solve(0.0, 0.0).reward
        for price, budget in product((0.0, gain / 30, gain / 5), (0, 1.5, 4, math.inf)):
            found, expected = fast.solve(price, budget), plain.solve(price, budget)
            assert found.spend <= budget
            assert found.reward - price * found.spend == pytest.approx(
                expected.reward - price * expected.spend, rel=1e-12
            )


@pytest.mark.parametrize("threads", [1, 2, 3, 8, 64])
def test_a_run_of_blocks_starts_only_after_all_its_children(threads):
    leading, solved = 6, set()
    for runs in two_point_table._steps(leading, threads):
        for run in runs:
            for block in range(*run):
                strides = [3**k for k in range(leading) if block // 3**k % 3 == 2]
                children = {block - back * stride for stride in strides for back in (1, 2)}
                assert block not in solved and children <= solved | set(range(run[0], block))
        solved |= {block for run in runs for block in range(*run)}
    assert solved == set(range(3**leading))


def test_chances_that_could_underflow_keep_the_plain_table():
    def chosen(chance):
        item = {"values": [0, 1], "probs": [1 - chance, chance], "copies": 13}
        problem = problem_of(probegap.from_dict({"problem": "max_element", "items": [item]}))
        return type(table_for(problem.outcomes, problem.objective()))

    assert (chosen(1e-3), chosen(1e-30)) == (TwoPointTable, table_module.StateTable)


@pytest.mark.parametrize("family", ["uniform", "heavy_tailed", "rare_events"])
@pytest.mark.parametrize("costs", ["unit", "random"])
def test_the_formula_for_the_last_probes_passes_over_nothing_that_matters(
    family, costs, monkeypatch
):
    monkeypatch.setattr(quadratic, "MOST_LISTED", 0)
    for seed in SEEDS[:3]:
        instance = probegap.generate(family, problem="completion_time", n=9, seed=seed, costs=costs)
        cache = CaseCache(problem_of(instance))
        (by_pairs, in_pairs, *_), general = cache.spaces, cache.layers
        for budget in (0, 1, 2, 3.5):
            expected = general.solve(0.0, budget).reward
            assert in_pairs.solve(0.0, budget).reward == pytest.approx(expected, rel=1e-13)
            front, every = by_pairs.sets(budget), general.sets(budget)
            for limit in every.costs * (1 + 1e-12):
                best = every.rewards[every.costs <= limit].max()
                assert front.rewards[front.costs <= limit].max() == pytest.approx(best, rel=1e-13)


def test_a_policy_is_shown_without_solving_again_until_it_is_led_astray(monkeypatch):
    solves, honest = [], table_module.StateTable.sweep
    monkeypatch.setattr(table_module.StateTable, "sweep", lambda *a: solves.append(honest(*a)))
    policy = probegap.policy(probegap.generate("jobs", n=8), 6)
    first = policy.tree()["root"]["probe"]
    assert len(solves) == 1
    other = probegap.generate("jobs", n=8).items[first == "j1"]
    assert policy.next({other.name: other.values[0]}) and len(solves) == 2


def test_a_skip_names_the_least_memory_that_would_do():
    jobs = probegap.generate("jobs", n=18)
    (row,) = probegap.measure(jobs, 9, ["adaptive_soft"], memory_limit=1).itertuples()
    assert row.status == "skipped" and "about 1.4 GiB" in row.detail
