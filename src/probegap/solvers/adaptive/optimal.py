"""The optimal adaptive policies. They are exact, or skipped."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from probegap.engine.layers.by_budget import Layers
from probegap.engine.outcomes import Chooser
from probegap.engine.rounds.on_layers import rounds_chooser, rounds_work
from probegap.engine.rounds.on_summaries import SummaryRounds
from probegap.engine.soft_budget import careful_soft_optimum, is_delicate, soft_optimum
from probegap.engine.space import RewardAndSpend, Space, Work
from probegap.evaluate.estimate import Estimate
from probegap.model.errors import Skipped
from probegap.model.rules import EXTRAS
from probegap.problems import Problem
from probegap.solvers.case import Case
from probegap.solvers.registry import (
    Solver,
    needs_independence,
    needs_plain_probes,
    register_solver,
)
from probegap.solvers.result import PurePolicy, Result

QUICK_ENOUGH = 0.05  # Seconds, below which no other method for rounds is worth pricing.
Solved = tuple[RewardAndSpend, Chooser]


@register_solver("adaptive_hard", _proves="hard optimum")
def adaptive_hard(case: Case) -> Result:
    pricing = case.price, math.inf if case.rules.only_priced else case.budget
    space = case.space("hard", pricing[1])
    point = case.cache.once((space.name, *pricing), lambda: space.solve(*pricing))
    plan = PurePolicy(partial(space.chooser, *pricing), pricing=pricing)
    estimate = case.net(Estimate.exact(case.problem.sign * point.reward), point.spend)
    return Result(estimate, float(point.spend), detail=space.name, plans=(plan,))


@register_solver("adaptive_soft", spending="soft", _proves="soft optimum")
def adaptive_soft(case: Case) -> Result:
    # No expected spend above 0 means none on any run, which the hard methods reach more cheaply.
    if case.budget == 0 or case.rules.only_priced:
        return adaptive_hard(case)
    space = case.space("soft", case.budget)

    def solve(price: float, budget: float) -> RewardAndSpend:
        return case.cache.once((space.name, price, budget), lambda: space.solve(price, budget))

    if case.problem.interleaved or case.problem.abilities().scenarios:
        draws = soft_optimum(solve, case.budget, case.price)
    else:
        draws = careful_soft_optimum(
            solve, case.budget, case.problem.outcomes, space.chooser, case.price
        )
    plans = tuple(
        PurePolicy(partial(space.chooser, t.price, t.budget), t.chance, pricing=(t.price, t.budget))
        for t in draws
    )
    estimate = Estimate.exact(case.problem.sign * sum(t.chance * t.point.reward for t in draws))
    spend = min(case.budget, float(sum(t.chance * t.point.spend for t in draws)))
    found = Result(estimate, spend, detail=space.name, plans=plans)
    # The fees then dwarf the reward, and can hide the lead of a policy that spends exactly C.
    if is_delicate(draws, case.budget):
        with suppress(Skipped):
            return max(
                found, adaptive_hard(case), key=lambda r: case.problem.sign * r.estimate.value
            )
    return found


def _rounds_on_layers(layers: Layers, rounds: int, budget: float) -> Solved:
    choose = rounds_chooser(layers, rounds, budget)
    return RewardAndSpend(*layers.outcomes.play(choose, layers.blocks(budget).rewards)), choose


def _ways_in_rounds(case: Case, rounds: int) -> Iterator[tuple[Work, Space, Callable[[], Solved]]]:
    layers, budget = case.cache.layers, case.budget
    work = rounds_work(layers, rounds, budget)
    yield work, layers, partial(_rounds_on_layers, layers, rounds, budget)
    for space in case.cache.spaces if work.seconds > QUICK_ENOUGH else ():
        if summaries := space.summaries(budget):
            way = SummaryRounds(layers.outcomes, summaries, rounds, budget)
            yield way.work(), space, way.solve


def in_rounds(case: Case, rounds: int) -> Result:
    ways = _ways_in_rounds(case, rounds)
    work, space, solve = min(ways, key=lambda way: (way[0].bytes > case.memory, way[0].seconds))
    case.require(work, case.smaller(budget_helps=True))
    case.cache.make_room(work, space)
    point, choose = solve()
    estimate = Estimate.exact(case.problem.sign * point.reward)
    return Result(estimate, point.spend, detail=space.name, plans=(PurePolicy(lambda: choose),))


def needs_rounds(problem: Problem) -> str:
    interleaved = "probes and placements interleave here; use selection=probed"
    return interleaved if problem.interleaved else needs_independence(problem)


def needs_batches(problem: Problem) -> str:
    """The exact methods for rounds and orders also need independent probes."""
    return needs_rounds(problem) or needs_plain_probes(problem)


@register_solver("two_rounds", objection=needs_batches, declines=EXTRAS)
def two_rounds(case: Case) -> Result:
    return in_rounds(case, 2)


def numbered_rounds(name: str) -> Solver | None:
    """The solver `rounds_N`, if that is the form of the name."""
    numbered = re.fullmatch(r"rounds_([1-9]\d{0,5})", name)
    if numbered is None:
        return None
    return Solver(
        name, partial(in_rounds, rounds=int(numbered[1])), "hard", needs_batches, declines=EXTRAS
    )
