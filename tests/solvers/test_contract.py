"""What every registered solver promises, on every registered problem."""

import math

import numpy as np
import pytest

import probegap
from probegap.problems import PROBLEMS, problem_of
from probegap.solvers import SOLVERS, solver_named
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
    table = probegap.measure(instance, budget, [*SOLVERS.entries, "greedy_rounds_2"]).set_index(
        "solver"
    )
    lp = problem.abilities().outlier_lp
    factor = lp.spend_factor if lp else 0
    soft = problem.sign * table.value["adaptive_soft"]
    for name, row in table.iterrows():
        solver = solver_named(name)
        assert row.status == ("skipped" if solver.objection(problem) else "ok"), (name, row.detail)
        if row.status == "skipped":
            assert "use" in row.detail and math.isnan(row.value)
            continue
        assert row.ci_low == row.value == row.ci_high
        if solver.spending == "bound":
            bounded = {"hard_bound": "adaptive_hard", "set_bound": "best_set"}.get(
                name, "adaptive_soft"
            )
            assert row.method == "bound", name
            assert problem.sign * (row.value - table.value[bounded]) >= -1e-9, name
            continue
        allowed = budget * (factor if solver.spending == "over" else 1)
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
