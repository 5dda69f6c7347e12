"""What every registered solver promises, on every registered problem."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.generators import GENERATORS
from probegap.problems import PROBLEMS, problem_of
from probegap.solvers import SOLVERS
from support import SEEDS
from support.awkward import VARIANTS, awkward


def play(policy, problem):
    """A policy's expected payoff and spend, and its largest spend, through the public calls."""
    items, totals = problem.instance.items, np.zeros(2)
    cost, most = {item.name: item.cost for item in items}, 0
    for worlds, chances in problem.outcomes.worlds(np.arange(problem.n)):
        for values, chance in zip(problem.known(worlds), chances, strict=True):
            truth, history = dict(zip(problem.names, values, strict=True)), []
            while move := policy.step(history):
                history.append((*move, truth[move[1]]))
            seen = {name: value for action, name, value in history if action == "probe"}
            if problem.interleaved:
                placed = [
                    problem.index_of[name] for action, name, _ in history if action == "place"
                ]
                fits = np.cumsum(values[placed]) <= problem.capacity * (1 + 1e-12)
                payoff = problem.profits[placed] @ fits
            else:
                payoff = problem.realised(policy.decide(seen), values)
            spend = sum(cost[name] for name in seen)
            totals, most = totals + chance * np.array([payoff, spend]), max(most, spend)
    return totals, most


def check_contract(instance, budget):
    problem = problem_of(instance)
    table = probegap.measure(instance, budget, list(SOLVERS.entries)).set_index("solver")
    soft = problem.sign * table.value["adaptive_soft"]
    for name, row in table.iterrows():
        solver = SOLVERS[name]
        assert row.status == ("skipped" if solver.objection(problem) else "ok"), (name, row.detail)
        if row.status == "skipped":
            assert "use" in row.detail and math.isnan(row.value)
            continue
        assert row.ci_low == row.value == row.ci_high
        if solver.spending == "bound":
            assert row.method == "bound" and problem.sign * row.value >= soft - 1e-9, name
            continue
        allowed = budget * (problem.lp_factor if name.startswith("lp_rounding") else 1)
        if name != "full_information":
            assert row.spend <= allowed + 1e-9, name
        if solver.spending != "over":
            assert problem.sign * row.value <= soft + 1e-9 and row.gap_soft >= 1 - 1e-9, name
        totals = np.zeros(2)
        for chance, policy in probegap.policy(instance, budget, name).lottery:
            means, most = play(policy, problem)
            totals += chance * means
            assert solver.spending != "hard" or most <= budget + 1e-9, name
        assert totals == pytest.approx([row.value, row.spend], rel=1e-9, abs=1e-10), name


@pytest.mark.parametrize("variant", VARIANTS)
def test_policies_keep_their_budget_and_earn_their_value(variant):
    for seed in SEEDS[: max(4, len(SEEDS) // 2)]:
        data, budget = awkward(variant, seed + 2000)
        print("seed", seed)
        check_contract(probegap.from_dict(data), budget)


@pytest.mark.parametrize("name", PROBLEMS.entries)
def test_every_registered_problem(name):
    check_contract(
        probegap.generate("heavy_tailed", problem=name, n=5, outcomes=2, costs="random"), 2
    )


@pytest.mark.parametrize("name", PROBLEMS.entries)
def test_large_instances_get_values_or_reasons(name):
    instance = probegap.generate("bernoulli", problem=name, n=45, seed=1)
    solvers = ["none", "random", "adaptive_soft", "full_information", "bound"]
    table = probegap.measure(instance, 12, solvers, trials=100).set_index("solver")
    assert (table.status.drop("adaptive_soft") == "ok").all(), list(table.detail)
    assert (
        table.status["adaptive_soft"] == "skipped"
        and "fewer items" in table.detail["adaptive_soft"]
    )
    assert math.isnan(table.gap_soft["none"])
    assert 1 <= table.gap_soft_low["none"] <= table.gap_soft_high["none"]


@pytest.mark.parametrize("generator", ["bernoulli", "heavy_tailed", "uniform", "clustered"])
def test_families_are_seeded_small_and_round_trip(generator):
    for name, problem in PROBLEMS.entries.items():
        if generator == "clustered" and not problem.on_points:
            with pytest.raises(probegap.InputError, match="needs a metric problem"):
                probegap.generate(generator, problem=name, n=6)
            continue
        first, again, other = (
            probegap.generate(generator, problem=name, n=6, seed=s).to_dict() for s in (3, 3, 4)
        )
        assert first == again != other
        assert max(len(item["values"]) for item in first["items"]) <= 4
        assert probegap.from_dict(json.loads(json.dumps(first))).to_dict() == first


def test_generators_reject_what_they_cannot_make():
    assert "set_cover_reduction" in GENERATORS.entries
    with pytest.raises(probegap.InputError, match="did you mean 'tail'"):
        probegap.generate("heavy_tailed", problem="knapsack", n=4, tale=2)
    with pytest.raises(probegap.InputError, match="makes max_element"):
        probegap.generate("probing_gain", problem="tsp", n=4)


def test_a_row_does_not_depend_on_its_neighbours():
    instance = probegap.generate("heavy_tailed", problem="knapsack", n=7, seed=2)
    options = {"evaluation": "monte_carlo", "trials": 300, "seed": 5}
    together = probegap.measure(instance, [2, 3], ["adaptive_soft", "random", "greedy"], **options)
    alone = probegap.measure(instance, 3, ["greedy"], **options)
    columns = ["value", "ci_low", "ci_high", "probes", "detail"]
    pd.testing.assert_frame_equal(
        together[columns].tail(1).reset_index(drop=True), alone[columns], check_exact=True
    )


def test_limits_skip_before_and_fail_after(monkeypatch):
    instance = probegap.generate("jobs", n=15)
    row = probegap.measure(instance, 5, ["adaptive_soft"], memory_limit="20MB").iloc[0]
    assert row.status == "skipped" and "memory_limit" in row.detail
    monkeypatch.setattr("probegap.solvers.case.Case.require", lambda *_: None)
    row = probegap.measure(instance, 5, ["adaptive_soft"], time_limit=1e-4).iloc[0]
    assert (row.status, row.detail) == ("failed", "ran past time_limit=0.0001 s")


def test_gaps_at_zero():
    coins = {"values": [0, 1], "probs": [0.5, 0.5]}
    instance = probegap.from_dict(
        {"problem": "max_element", "selection": "probed", "items": [coins]}
    )
    gaps = probegap.measure(instance, [0, 1], ["none", "adaptive_hard"]).gap_hard
    assert list(gaps) == [1, 1, math.inf, 1]
