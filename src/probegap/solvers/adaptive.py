"""The optimal adaptive policies. They are exact, or skipped."""

import re
from functools import partial

from probegap.engine.rounds import rounds_chooser, rounds_work
from probegap.engine.soft_budget import soft_optimum
from probegap.engine.space import RewardAndSpend
from probegap.evaluate.estimate import Estimate
from probegap.problems import Problem
from probegap.solvers.case import Case
from probegap.solvers.registry import Solver, needs_independence, register_solver
from probegap.solvers.result import Plan, Result


@register_solver("adaptive_hard")
def adaptive_hard(case: Case) -> Result:
    space = case.space("hard", case.budget)
    point = case.cache.once((space.name, 0.0, case.budget), lambda: space.solve(0.0, case.budget))
    plan = Plan(partial(space.chooser, 0.0, case.budget), pricing=(0.0, case.budget))
    estimate = Estimate.exact(case.problem.sign * point.reward)
    return Result(estimate, float(point.spend), detail=space.name, plans=(plan,))


@register_solver("adaptive_soft", spending="soft")
def adaptive_soft(case: Case) -> Result:
    # No expected spend above 0 means none on any run, which the hard methods reach more cheaply.
    if case.budget == 0:
        return adaptive_hard(case)
    space = case.space("soft", case.budget)

    def solve(price: float, budget: float) -> RewardAndSpend:
        return case.cache.once((space.name, price, budget), lambda: space.solve(price, budget))

    draws = soft_optimum(solve, case.budget)
    plans = tuple(
        Plan(partial(space.chooser, t.price, t.budget), t.chance, pricing=(t.price, t.budget))
        for t in draws
    )
    estimate = Estimate.exact(case.problem.sign * sum(t.chance * t.point.reward for t in draws))
    spend = min(case.budget, float(sum(t.chance * t.point.spend for t in draws)))
    return Result(estimate, spend, detail=space.name, plans=plans)


def in_rounds(case: Case, rounds: int) -> Result:
    layers = case.cache.layers
    work = rounds_work(layers, rounds, case.budget)
    case.require(work, case.smaller(budget_helps=True))
    case.cache.make_room(work, layers)
    choose = rounds_chooser(layers, rounds, case.budget)
    reward, spend = case.problem.outcomes.play(choose, layers.blocks(case.budget).rewards)
    estimate = Estimate.exact(case.problem.sign * reward)
    return Result(estimate, spend, detail=layers.name, plans=(Plan(lambda: choose),))


def needs_batches(problem: Problem) -> str:
    interleaved = "probes and placements interleave here; use selection=probed"
    return interleaved if problem.interleaved else needs_independence(problem)


@register_solver("two_rounds", objection=needs_batches)
def two_rounds(case: Case) -> Result:
    return in_rounds(case, 2)


def numbered_rounds(name: str) -> Solver | None:
    """The solver `rounds_N`, if that is the form of the name."""
    numbered = re.fullmatch(r"rounds_([1-9]\d{0,5})", name)
    if numbered is None:
        return None
    return Solver(name, partial(in_rounds, rounds=int(numbered[1])), "hard", needs_batches)
