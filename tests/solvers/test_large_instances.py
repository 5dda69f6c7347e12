"""The solvers for large instances: against exact optima when they sample, and at a real size."""

import numpy as np
import pytest

import probegap
from probegap.evaluate.gains import set_gains
from probegap.measuring.rows import case_of
from probegap.measuring.settings import Settings
from probegap.model.rules import Terms
from probegap.problems import PROBLEMS, problem_of
from probegap.solvers import SOLVERS
from probegap.solvers.bounds import penalties
from probegap.solvers.bounds.sampled import bound_with
from probegap.solvers.cache import CaseCache
from support.values import close, values

THREE = ["searched_set", "adaptive_priced", "sampled_bound"]


def small_case(name, seed, **settings):
    family = ("heavy_tailed", "rare_events")[seed % 2]
    instance = probegap.generate(family, problem=name, n=5, seed=seed, costs="random")
    cache = CaseCache(problem_of(instance))
    budget = 0.3 * cache.problem.outcomes.costs.sum()
    best = values(instance, budget, ["adaptive_soft"])["adaptive_soft"]
    return case_of(cache, Terms(budget), Settings(seed=seed, time_limit=3, **settings)), best


@pytest.mark.parametrize("name", PROBLEMS.entries)
def test_a_problems_own_relaxation_bounds_the_optimum_over_every_world(name):
    """And it gives away no more than full information does."""
    kept = given = 0
    for seed in range(2):
        case, best = small_case(name, seed)
        problem = case.problem
        bound = bound_with(case, problem.abilities().hindsight()).estimate
        assert bound.low == bound.high and problem.sign * (bound.value - best) >= -1e-9
        everything = case.score(np.ones(problem.n, bool)).value
        kept, given = kept + abs(bound.value / best - 1), given + abs(everything / best - 1)
    assert kept <= given + 0.01


@pytest.mark.parametrize("name", [name for name in PROBLEMS.entries if name != "knapsack_sizes"])
def test_a_policy_priced_on_a_sample_keeps_its_budget_and_reports_its_value(name):
    case, best = small_case(name, 2, evaluation="monte_carlo", trials=2000)
    problem, result = case.problem, SOLVERS["adaptive_priced"].run(case)
    stop_values = problem.second_stages()[0].values
    value, spend = sum(
        plan.chance * np.array(problem.outcomes.play(plan.chooser(), stop_values))
        for plan in result.plans
    )
    assert spend <= case.budget * (1 + 1e-9) and problem.sign * (value - best) <= 1e-9
    assert value == pytest.approx(best, rel=0.1)
    width = result.estimate.high - result.estimate.low
    assert abs(result.estimate.value - value) <= width + 1e-9


def test_the_cautious_end_rarely_crosses_a_bound_that_is_tight():
    crossings, slacks = 0, []
    for seed in range(30):
        case, best = small_case("max_element", seed, evaluation="monte_carlo", trials=500)
        bound = SOLVERS["sampled_bound"].run(case).estimate
        crossings += bound.high < best * (1 - 1e-9)
        slacks.append(bound.value / best)
    assert crossings <= 3 and np.median(slacks) < 1.03


def test_penalties_whose_mean_is_not_zero_would_give_a_false_bound(monkeypatch):
    case, best = small_case("spanning_tree", 0)
    monkeypatch.setattr(penalties, "centred", lambda table, probs: np.abs(table))
    assert SOLVERS["sampled_bound"].run(case).estimate.value > best


def test_items_that_are_never_probed_do_not_derail_a_long_climb():
    instance = probegap.generate("heavy_tailed", problem="completion_time", n=60)
    table = probegap.measure(instance, 3, ["greedy", "sampled_bound"], trials=500, time_limit=8)
    assert table.value[0] / table.ci_low[1] < 1.01


def test_a_pair_that_gains_only_together_is_found():
    """Two wandering items meet half of the time, but either one alone shows nothing."""
    places = {"distances": [[0, 10, 30, 30], [10, 0, 30, 30], [30, 30, 0, 1], [30, 30, 1, 0]]}
    decoys = [{"values": [2, 3], "probs": [0.5, 0.5]}] * 3
    pair = [{"values": [0, 1], "probs": [0.5, 0.5]}] * 2
    instance = probegap.from_dict({"problem": "spanning_tree", **places, "items": decoys + pair})
    found = values(instance, 2, ["searched_set", "best_set", "adaptive_priced", "adaptive_soft"])
    assert found["searched_set"] == close(found["best_set"])
    assert found["adaptive_priced"] == pytest.approx(found["adaptive_soft"], rel=0.01)


@pytest.mark.parametrize("name", PROBLEMS.entries)
def test_thirty_items_are_bracketed_more_closely_than_by_the_proven_bound(name):
    instance = probegap.generate("heavy_tailed", problem=name, n=30, seed=3)
    table = probegap.measure(instance, 6, [*THREE, "bound"], trials=1000, time_limit=4)
    assert (table.status == "ok").all(), list(table.detail)
    rows, sign = table.set_index("solver"), problem_of(instance).sign
    policy = sign * max(sign * rows.value[THREE[:2]])
    widths = (rows.value[["sampled_bound", "bound"]] / policy) ** sign
    assert 0.97 < widths.sampled_bound < max(1.02, widths.bound * 1.01)
    assert widths.sampled_bound < {"makespan": 1.35, "knapsack_sizes": 1.2}.get(name, 1.15)
    assert (rows.spend[THREE[:2]] <= 6).all()


def test_the_same_seed_gives_the_same_rows_on_any_number_of_threads():
    from probegap.runtime import machine
    from probegap.runtime.kernels import set_threads

    instance, tables = probegap.generate("heavy_tailed", problem="covering", n=30), []
    for threads in (1, machine.cores()):
        set_threads(threads)
        tables.append(probegap.measure(instance, 6, THREE, 5, trials=500, time_limit=3))
    assert tables[0].drop(columns="seconds").equals(tables[1].drop(columns="seconds"))


def test_a_large_policy_can_be_followed_step_by_step():
    instance = probegap.generate("heavy_tailed", problem="max_element", n=60)
    problem, rng, spends = problem_of(instance), np.random.default_rng(0), []
    lottery = probegap.policy(instance, 6, "adaptive_priced", time_limit=3).lottery
    for _ in range(40):
        truth = {item.name: rng.choice(item.values, p=item.probs) for item in instance.items}
        policy, seen = lottery[0][1], {}
        while (name := policy.next(seen)) is not None:
            seen[name] = truth[name]
        assert policy.decide(seen) in problem.names
        spends.append(len(seen))
    assert len(set(spends)) > 3 and 3 < np.mean(spends) < 9


def test_several_probes_for_each_look_do_not_unfold_a_vast_tree():
    instance = probegap.generate("heavy_tailed", problem="completion_time", n=500)
    table = probegap.measure(instance, 150, ["none", "adaptive_priced"], trials=200, time_limit=3)
    assert table.status[1] == "ok" and table.ci_high[1] < table.value[0]


@pytest.mark.parametrize("name", ["completion_time", "max_element"])
def test_a_formulas_gains_are_differences_between_sets_for_members_too(name):
    case, _ = small_case(name, 0)
    chosen, items = np.array([True, False, True, True, False]), np.arange(5)
    gains = set_gains(case.problem, seed=0, depth=3, seconds=1).of(chosen, items >= 0)[1]
    for item in items:
        having, lacking = (
            case.score(s).value for s in (chosen | (items == item), chosen & (items != item))
        )
        assert gains[item] == pytest.approx(case.problem.sign * (having - lacking), abs=1e-9)
