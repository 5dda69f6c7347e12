"""A plug-in's rule, lottery or random draws get their true value, or else a failed row."""

import math
import pickle
import random
import zlib
from itertools import combinations

import numpy as np
import pytest

import probegap
from support import SEEDS
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce
from support.by_hand import played
from support.values import close

JOBS = probegap.generate("jobs", n=4)
COINS = probegap.generate("min_element_gap", n=60)


def row_of(function, instance=JOBS, budget=2, how=None, **options):
    probegap.register_solver("mine", **how or {})(function)
    return probegap.measure(instance, budget, ["mine"], **options).iloc[0]


def erratic(allowed, seen):
    """A rule that depends on every value seen, and on their order."""
    code = zlib.crc32(repr([(name, float(value)) for name, value in seen.items()]).encode())
    return None if not allowed or code % 7 == 0 else allowed[code % len(allowed)]


def following(case):
    return case.follow(lambda seen: erratic(case.allowed(seen), seen))


def by_brute_force(data, budget, price):
    brute, names = BruteForce(data), [item["name"] for item in data["items"]]

    def ends(state, seen):
        allowed = [names[i] for i in brute.open_items(state) if brute.fits(state, [i], budget)]
        if (name := erratic(allowed, seen)) is None:
            return np.array([brute.sign * brute.stop(state), 0.0])
        at = names.index(name)
        values = data["items"][at]["values"]
        later = (p * ends(s, seen | {name: values[s[at]]}) for s, p in brute.outcomes(state, [at]))
        return sum(later) + brute.costs[at] * np.array([-brute.sign * price, 1])

    return ends(brute.start, {})


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_rule_gets_the_value_of_its_decision_tree(variant):
    for seed in SEEDS:
        (data, budget), price = awkward(variant, seed), 0.25 * (seed % 2)
        row = row_of(following, probegap.from_dict(data), budget, price=price)
        assert row.method == "exact", row.detail
        assert [row.value, row.spend] == close(list(by_brute_force(data, budget, price))), seed


@pytest.mark.parametrize("variant", ["max_element", "knapsack_sizes", "tsp", "shortest_path"])
def test_its_policy_earns_its_row_also_after_pickling(variant):
    data, _ = awkward(variant, 3, n=4)
    row = row_of(following, instance := probegap.from_dict(data), 3)
    policy = pickle.loads(pickle.dumps(probegap.policy(instance, 3, "mine")))
    assert played(policy, data) == close((row.value, row.spend)) and policy.value == row.value


def until_a_zero(case):
    def rule(seen):
        return None if 0 in seen.values() else next(iter(case.allowed(seen)), None)

    return case.follow(rule)


def test_a_deep_tree_with_few_leaves_is_exact():
    row = row_of(until_a_zero, COINS, 50)
    assert (row.method, row.value, row.spend) == ("exact", 2.0**-51, close(2))


@pytest.mark.parametrize("evaluation", ["auto", "monte_carlo"])
def test_a_plain_rule_is_called_once_for_each_state(evaluation):
    calls, instance = [], probegap.generate("uniform", problem="max_element", n=6)

    def rule(seen):
        calls.append(frozenset(seen.items()))
        return instance.names[len(seen)] if len(seen) < 4 else None

    row_of(lambda case: case.follow(rule), instance, 4, evaluation=evaluation)
    assert len(calls) == len(set(calls)) == 1 + 3 + 9 + 27 + 81


def first_few(case):
    def rule(states):
        probes = (states != case.problem.outcomes.counts).sum(axis=1)
        return np.where(probes < case.budget, probes, -1)

    return case.follow(rule, batched=True)


def test_a_large_tree_is_sampled_and_never_called_exact():
    instance = probegap.generate("uniform", problem="max_element", n=30)
    probegap.register_solver("fixed")(lambda case: case.probe(range(20)))
    truth = probegap.measure(instance, 20, ["fixed"]).value[0]
    row = row_of(first_few, instance, 20, trials=2000)
    assert row.method == "monte_carlo" and row.ci_low < truth < row.ci_high and row.spend == 20
    refused = row_of(first_few, instance, 20, evaluation="exact", time_limit=2)
    assert refused.status == "skipped" and "too large" in refused.detail


def test_a_large_makespan_is_scored_with_its_approximation():
    instance = probegap.generate("bernoulli", problem="makespan", n=40)
    probegap.register_solver("fixed")(lambda case: case.probe(range(3)))
    fixed = probegap.measure(instance, 3, ["fixed"], trials=500).iloc[0]
    row = row_of(first_few, instance, 3, trials=500)
    assert "approximation" in row.detail and fixed.ci_low < row.value < fixed.ci_high


def test_a_rule_on_scenarios_learns_about_the_other_items():
    rows = [[0, 9, 0], [1, 0, 9]]
    data = {"problem": "max_element", "items": [{}, {}, {}], "scenarios": rows}
    row = row_of(
        lambda case: case.follow(lambda seen: None if seen else "0"), probegap.from_dict(data)
    )
    assert (row.value, row.spend) == (9, 1)


@pytest.mark.parametrize("variant", ["knapsack", "min_element", "shortest_path", "k_median"])
@pytest.mark.parametrize("generator", ["uniform", "correlated"])
def test_the_gains_that_a_rule_sees_are_those_of_single_probes(variant, generator):
    instance, found = probegap.generate(generator, problem=variant, n=5, costs="random"), {}

    def noting(case):
        nothing = case.probe([]).estimate.value
        alone = {name: case.probe([name]).estimate.value for name in case.allowed()}
        found["gains"] = {name: abs(value - nothing) for name, value in alone.items()}
        found["shown"] = case.gains({})
        return case.probe([])

    assert row_of(noting, instance, 1.5).status == "ok" and 0 < len(found["gains"]) < 5
    assert found["shown"] == pytest.approx(found["gains"], abs=1e-9)


def rarely_a_third(case):
    """Only the branch of two long jobs overspends, so the mean spend fits."""
    steps = {0: "j1", 1: "j2", 2: "j3"}
    return case.follow(
        lambda seen: steps.get(len(seen)) if min(seen.values(), default=9) > 6 else None
    )


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (rarely_a_third, "probes 'j3' and so spends 3, over its budget of 2"),
        (lambda case: case.follow(lambda seen: "j1"), "probes 'j1' again"),
        (lambda case: case.follow(lambda seen: "j9"), "at the start, the rule gives 'j9'"),
        (lambda case: case.follow(lambda seen: 0), "must give an item's name"),
        (lambda case: case.follow("j1"), "needs a function"),
        (lambda case: case.follow(lambda s: np.zeros(len(s), int), batched=True), "'j1' again"),
        (lambda case: case.follow(lambda s: np.full(len(s), 4), batched=True), "below 4"),
        (lambda case: case.follow(lambda s: np.full(len(s), 0.5), batched=True), "whole number"),
        (lambda case: case.lottery([(0.5, case.probe([0]))]), "must sum to 1"),
        (lambda case: case.lottery([(2, case.probe([0])), (-1, case.probe([]))]), "negative"),
        (lambda case: case.lottery([(1, [0])]), "needs pairs"),
        (lambda c: c.lottery([(0.9, c.probe([])), (0.1, c.probe([0, 1, 2]))]), "spends 3"),
    ],
)
def test_a_broken_rule_or_lottery_fails_its_row(function, message):
    row = row_of(function)
    assert row.status == "failed" and message in row.detail and math.isnan(row.value)


def test_a_soft_budget_need_hold_only_on_average():
    soft = {"spending": "soft"}
    assert 1 < row_of(rarely_a_third, how=soft).spend < 2
    assert "over its budget" in row_of(rarely_a_third, budget=1, how=soft).detail


@pytest.mark.parametrize("spending", ["hard", "soft", "over"])
def test_no_kind_of_spending_excuses_a_forbidden_probe(spending):
    data = JOBS.to_dict()
    data["items"][2]["after"] = ["j4"]
    instance, how = probegap.from_dict(data), {"spending": spending}

    def drawing(case):
        return case.lottery([(0.99, case.probe([])), (0.01, case.probe(["j3"]))])

    for function in (rarely_a_third, drawing):
        assert "forbids" in row_of(function, instance, 4, how).detail


def test_a_policy_answers_off_its_own_path_and_still_checks_the_move():
    row_of(following)
    assert probegap.policy(JOBS, 2, "mine").next({"j4": 1, "j3": 1}) is None
    row_of(lambda case: case.follow(lambda seen: None if "j1" in seen else "j1"))
    assert probegap.policy(JOBS, 2, "mine").next({"j4": 1}) == "j1"
    with pytest.raises(probegap.InputError, match="over its budget"):
        probegap.policy(JOBS, 2, "mine").next({"j4": 1, "j3": 1})


def set_values(instance, size):
    brute = BruteForce(instance.to_dict())
    return [brute.set_value(names) for names in combinations(instance.names, size)]


def test_a_lottery_is_worth_the_mean_of_its_parts_and_its_policy_draws_one():
    def mixed(case):
        inner = case.lottery([(0.5, case.probe([])), (0.5, following(case))])
        return case.lottery([(0.25, case.probe(range(4))), (0.75, inner), (0, case.probe([1]))])

    rule, ends = row_of(following), [set_values(JOBS, size)[0] for size in (4, 0)]
    row = row_of(mixed, how={"spending": "soft"})
    assert row.method == "exact" and row.spend == close(1 + 0.375 * rule.spend)
    assert row.value == close(0.25 * ends[0] + 0.375 * (ends[1] + rule.value))
    assert [chance for chance, _ in probegap.policy(JOBS, 2, "mine").lottery] == [
        0.25,
        0.375,
        0.375,
    ]


def two_at_random(case):
    return case.probe(case.rng("pair").choice(case.problem.n, 2, replace=False))


RANDOMISED = {"randomised": True}


@pytest.mark.parametrize("evaluation", ["auto", "monte_carlo"])
def test_the_interval_of_a_randomised_solver_covers_its_mean(evaluation):
    instance = probegap.generate("heavy_tailed", problem="max_element", n=5)
    truth = np.mean(set_values(instance, 2))
    options = {"evaluation": evaluation, "trials": 2000}
    rows = [row_of(two_at_random, instance, 2, RANDOMISED, seed=s, **options) for s in range(12)]
    assert {row.method for row in rows} == {"monte_carlo"} and "256 draws" in rows[0].detail
    assert sum(row.ci_low < truth < row.ci_high for row in rows) >= 10
    assert len({row.value for row in rows}) == 12 and rows[0].ci_high < 1.1 * rows[0].ci_low


def test_a_draw_is_not_scored_on_the_worlds_that_chose_it():
    """All sets of these identical items are worth the same, so the best-looking is just lucky."""
    instance = probegap.generate("probing_gain", n=8)

    def luckiest(case):
        return max((case.probe([i]) for i in range(8)), key=lambda result: result.estimate.value)

    row = row_of(luckiest, instance, 1, RANDOMISED, evaluation="monte_carlo", trials=2000)
    assert abs(row.value - 15 / 8) < row.ci_high - row.ci_low


def test_every_draw_keeps_a_hard_budget_and_the_mean_of_the_draws_a_soft_one():
    def sometimes_all(case):
        return case.probe(range(4) if case.rng().random() < 0.25 else [])

    soft = RANDOMISED | {"spending": "soft"}
    assert "spends 4" in row_of(sometimes_all, how=RANDOMISED).detail
    assert row_of(sometimes_all, budget=1, how=soft).spend == pytest.approx(1, abs=0.35)
    assert "over its budget" in row_of(sometimes_all, budget=0.3, how=soft).detail


def test_a_precision_buys_more_draws_and_a_slow_solver_gets_fewer(monkeypatch):
    plain = row_of(two_at_random, how=RANDOMISED)
    wanted = (plain.ci_high - plain.ci_low) / plain.value / 2
    precise = row_of(two_at_random, how=RANDOMISED, precision=wanted)
    assert precise.ci_high - precise.ci_low < 0.55 * (plain.ci_high - plain.ci_low)
    now = [0.0]
    monkeypatch.setattr("probegap.runtime.clock.pauses.now", lambda: now[0])

    def slow(case):
        now[0] += 1
        return two_at_random(case)

    assert (
        "mean of 70 draws; there was no time" in row_of(slow, how=RANDOMISED, time_limit=101).detail
    )


@pytest.mark.parametrize(
    "function", [two_at_random, lambda case: case.probe([random.randrange(4)])]
)
def test_an_undeclared_draw_keeps_its_value_and_says_what_it_is(function):
    row = row_of(function)
    assert "one draw" in row.detail and "randomised=True" in row.detail
    assert row.value in map(close, set_values(JOBS, 1) + set_values(JOBS, 2))
    assert "draw" not in row_of(following).detail
