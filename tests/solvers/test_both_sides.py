"""Bounds on the best set and the hard optimum, good hard policies, and the bracket on the gap."""

import math
from dataclasses import replace

import numpy as np
import pytest

import probegap
from probegap.evaluate import luck
from probegap.measuring.rows import Row, case_of
from probegap.measuring.settings import Settings
from probegap.model.rules import Terms
from probegap.problems import problem_of
from probegap.solvers import solver_named
from probegap.solvers.cache import CaseCache
from support import SEEDS
from support.awkward import awkward
from support.made_up import case, table_of

both_senses = pytest.mark.parametrize("sense", ["min", "max"])


def own_bounds(instance, budget, price, seconds=0.3):
    """Each as a reward, beside that of the optimum which it bounds."""
    problem = problem_of(instance)
    rules, own = problem.rules_of_probing.under(Terms(budget, price)), problem.abilities()
    table = probegap.measure(instance, budget, ["best_set", "adaptive_hard"], price=price)
    bounds = [way(rules, seconds)[1] for way in (own.set_bound, own.hard_bound)]
    return bounds, list(problem.sign * table.value)


@pytest.mark.parametrize("variant", ["max_element", "max_element/probed", "min_element"])
def test_the_bounds_for_picking_one_item_hold_on_awkward_instances(variant):
    for seed in range(3 * len(SEEDS)):
        data, budget = awkward(variant, seed, n=2 + seed % 5)
        bounds, optima = own_bounds(probegap.from_dict(data), budget, 0.3 * (seed % 3 == 0))
        assert bounds[0] >= optima[0] - 1e-12 and bounds[1] >= optima[1] - 1e-12, seed


@pytest.mark.parametrize("problem", ["max_element", "min_element"])
def test_they_hold_where_costs_are_rounded_and_values_are_put_on_a_grid(problem):
    data = probegap.generate("uniform", problem=problem, n=8, outcomes=90).to_dict()
    for item, cost in zip(data["items"], np.geomspace(1e-3, 3, 8), strict=True):
        item["cost"] = cost
    bounds, optima = own_bounds(probegap.from_dict(data), 1.3, 0.0, seconds=1.0)
    assert optima[0] <= bounds[0] <= optima[0] + 0.01 * abs(optima[0]) and optima[1] <= bounds[1]
    assert problem == "min_element" or bounds[1] < 1.1 * optima[1]


def test_on_200_items_the_gap_itself_is_bracketed_though_no_optimum_is_known():
    instance = probegap.generate("heavy_tailed", problem="max_element", n=200, seed=23)
    solvers = {"names": ["best_set", "adaptive_hard"], "skip_over_seconds": 10}
    solvers["standby"] = ["searched_set", "hard_bound", "set_bound"]
    table = probegap.measure(instance, 20, solvers, trials=500).set_index("solver")
    assert table.status["best_set"] == "skipped" and 1 < table.gap_hard_high["best_set"] < 1.05
    assert (
        table.value["searched_set"] < table.value["set_bound"] < 1.001 * table.value["searched_set"]
    )


ROWS = {
    "searched_set": (118, 120), "set_bound": (115, 116), "adaptive_lookahead": (110, 112),
    "hard_bound": (107, 108), "adaptive_priced": (104, 106), "sampled_bound": (100, 102),
}  # fmt: skip
SKIPPED = [Row(Terms(2.0), "best_set", "skipped")]


@both_senses
def test_a_skipped_best_set_gets_the_widest_ratios_of_the_cautious_ends(sense):
    row = table_of(case(sense, others=SKIPPED, **ROWS)).iloc[0]
    assert (row.gap_hard_low, row.gap_hard_high) == pytest.approx((115 / 112, 120 / 107))
    assert (row.gap_soft_low, row.gap_soft_high) == pytest.approx((115 / 106, 120 / 100))
    assert math.isnan(row.gap_hard) and math.isnan(row.value)


@both_senses
def test_a_bound_fails_only_if_a_policy_of_its_own_kind_beats_it(sense):
    assert set(table_of(case(sense, **ROWS)).status) == {"ok"}
    for name, beaten in (("searched_set", "set_bound"), ("adaptive_lookahead", "hard_bound")):
        table = table_of(case(sense, **{name: (100, 100.1), beaten: ROWS[beaten]}))
        assert list(table.status) == ["ok", "failed"]


def solved(name, instance, budget, **settings):
    tried = case_of(CaseCache(problem_of(instance)), Terms(budget), Settings(**settings))
    return solver_named(name).run(tried), tried.problem


@pytest.mark.parametrize("evaluation", ["auto", "monte_carlo"])
@pytest.mark.parametrize("name", ["adaptive_lookahead", "greedy_rounds_2"])
def test_a_hard_policy_earns_its_row_and_never_loses_to_the_set(name, evaluation):
    leads = []
    for seed in range(6):
        instance = probegap.generate(
            "uniform", problem="shortest_path", n=9, seed=seed, costs="random"
        )
        result, problem = solved(
            name, instance, 5, evaluation=evaluation, trials=1000, time_limit=4
        )
        value, _ = problem.outcomes.play(result.plans[0].chooser(), problem.stop_values)
        assert (
            abs(value - result.estimate.value) <= result.estimate.high - result.estimate.low + 1e-9
        )
        leads.append(solved("searched_set", instance, 5, time_limit=4)[0].estimate.value - value)
    assert min(leads) > -1e-9 and max(leads) > 0.5


def test_greedy_rounds_never_beat_the_optimal_rounds_though_one_more_round_does():
    instance = probegap.generate("heavy_tailed", problem="covering", n=9, seed=4, outcomes=2)
    names = [f"{kind}rounds_{count}" for count in (1, 2, 3) for kind in ("greedy_", "")]
    costs = list(probegap.measure(instance, 4, names).value.round(9))
    assert costs == sorted(costs, reverse=True) and len(set(costs)) == 5


@pytest.mark.parametrize(("each", "once"), [(1.0, 0.0), (0.0, 1.0)])
def test_luck_has_mean_0_and_takes_noise_away(each, once):
    problem = problem_of(probegap.generate("heavy_tailed", problem="completion_time", n=5))
    outcomes, stage = problem.outcomes, problem.second_stages()[0]
    ((worlds, chances),) = outcomes.worlds(np.arange(5))
    # The second probe depends on what the first showed, and one run in three stops early.
    orders = np.column_stack([0 * worlds[:, 0], 1 + worlds[:, 0], np.where(worlds[:, 0], 4, -1)])
    way = replace(luck.luck_within(outcomes, stage, 3, each, once), knots=(600.0, 900.0))
    terms = way.terms(worlds, luck.Probes(orders))
    assert chances @ terms == pytest.approx([0, 0, 0], abs=1e-9)
    probed = (orders[:, :, None] == np.arange(5)).any(axis=1)
    values = stage.values(np.where(probed, worlds, outcomes.unprobed()).astype(np.int32))
    lucks = terms[:, 0]
    assert np.cov(values - lucks, aweights=chances) < np.cov(values, aweights=chances) / 10


def test_the_tolls_on_room_bound_the_joint_knapsack_and_beat_the_clairvoyant():
    for seed in range(3 * len(SEEDS)):
        data, budget = awkward("knapsack_sizes", seed, n=2 + seed % 4)
        instance, price = probegap.from_dict(data), 0.3 * (seed % 3 == 0)
        problem = problem_of(instance)
        bound = problem.abilities().hard_bound(
            problem.rules_of_probing.under(Terms(budget, price)), 1
        )
        optimum = probegap.measure(instance, budget, "adaptive_hard", price=price).value[0]
        assert bound[1] >= optimum - 1e-12, seed
    instance = probegap.generate("heavy_tailed", problem="knapsack_sizes", n=30)
    table = probegap.measure(instance, 3, ["sampled_bound", "hard_bound"], trials=500, time_limit=8)
    assert table.value[1] < 0.98 * table.value[0]


@pytest.mark.parametrize("name", ["covering", "shortest_path", "knapsack"])
def test_clairvoyants_who_agree_bound_the_best_set_and_not_the_policies(name):
    below_the_policies = 0
    for seed in range(4):
        instance = probegap.generate(
            "heavy_tailed", problem=name, n=7, seed=seed, outcomes=2, costs="random"
        )
        table = probegap.measure(
            instance, 3, ["best_set", "set_bound", "adaptive_soft"], time_limit=2
        )
        the_set, bound, soft = problem_of(instance).sign * table.value
        assert bound >= the_set - 1e-9 and table.ci_low[1] == table.ci_high[1]
        below_the_policies += bound < soft - 1e-6
    assert below_the_policies


def test_on_40_edges_the_soft_gap_is_shown_to_exceed_1():
    instance = probegap.generate("heavy_tailed", problem="shortest_path", n=40)
    table = probegap.measure(
        instance, 4, ["searched_set", "set_bound", "adaptive_priced"], time_limit=10
    )
    assert table.value[0] > table.ci_low[1] > 1.02 * table.ci_high[2]


def test_with_too_little_time_to_set_a_price_the_soft_policy_plays_its_set():
    instance = probegap.generate("heavy_tailed", problem="covering", n=120, seed=1)
    table = probegap.measure(
        instance, 12, ["searched_set", "adaptive_priced"], time_limit=6, trials=300
    )
    assert table.value[1] <= table.value[0] and table.spend[1] > 10


def test_a_hard_policy_that_probes_between_placings_beats_the_set_and_keeps_its_budget():
    instance = probegap.generate("uniform", problem="knapsack_sizes", n=24, seed=1, costs="random")
    table = probegap.measure(instance, 3, ["searched_set", "adaptive_lookahead"], time_limit=5)
    assert table.ci_low[1] > table.ci_high[0] and "along one order" in table.detail[1]
    policy, rng = (
        probegap.policy(instance, 3, "adaptive_lookahead", time_limit=5),
        np.random.default_rng(0),
    )
    costs = {item.name: item.cost for item in instance.items}
    for _ in range(30):
        world = {item.name: rng.choice(item.values, p=item.probs) for item in instance.items}
        history = []
        while move := policy.step(history):
            history.append((*move, world[move[1]]))
        assert sum(costs[name] for action, name, _ in history if action == "probe") <= 3


def test_a_policy_is_not_scored_by_optimal_placing_that_is_quick_only_with_no_probes():
    instance = probegap.generate("heavy_tailed", problem="knapsack_sizes", n=20)
    row = probegap.measure(instance, 2, "adaptive_lookahead", time_limit=20, trials=1000).iloc[0]
    assert row.status == "ok" and "along one order" in row.detail
