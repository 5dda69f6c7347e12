"""Bounds on the best set and the hard optimum, good hard policies, and the bracket on the gap."""

import math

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
    lucks = luck.luck_within(outcomes, stage, 3, each, once)[0](worlds, orders)
    probed = (orders[:, :, None] == np.arange(5)).any(axis=1)
    values = stage.values(np.where(probed, worlds, outcomes.unprobed()).astype(np.int32))
    assert lucks @ chances == pytest.approx(0, abs=1e-9)
    assert np.cov(values - lucks, aweights=chances) < np.cov(values, aweights=chances) / 10
