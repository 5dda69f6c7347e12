"""Placing the items of the joint knapsack in a fixed order, with no probes."""

from dataclasses import replace

import numpy as np

from probegap.evaluate.estimate import Estimate
from probegap.evaluate.scorer import Scorer
from probegap.problems import Problem
from probegap.runtime import cost
from probegap.solvers.case import Case
from probegap.solvers.registry import needs_plain_probes, register_solver
from probegap.solvers.result import Result
from probegap.solvers.time_shares import FEWEST_TRIALS

PICKING_SHARE = 0.25


def _needs_placing(problem: Problem) -> str:
    advice = "it places unprobed items: use knapsack_sizes, selection=any"
    return "" if problem.interleaved else needs_plain_probes(problem) or advice


@register_solver("dgv", objection=_needs_placing)
def dgv(case: Case) -> Result:
    """Dean, Goemans and Vondrák's rule: place the items in the better of two fixed orders."""
    problem, nothing = case.problem, np.zeros(case.problem.n, bool)
    interleaving = problem.abilities().interleaving
    assert interleaving is not None
    # The order is picked on worlds of its own, so that the luckier sample is not what wins.
    picker = Scorer(problem, case.scorer.seed + 1, seconds=case.seconds)
    orders = interleaving.blind_orders()
    each = (
        sum(picker.sampled_seconds(way, nothing, picker.trials) for way in orders) / picker.trials
    )
    trials = cost.how_many(PICKING_SHARE * case.seconds, each, FEWEST_TRIALS, picker.trials)
    picker = replace(picker, trials=trials)
    order = max(orders, key=lambda way: picker.first_of([way], nothing).value)
    estimate = case.scorer.first_of([order], nothing)
    return case.set_result(nothing, estimate, "", lambda _, state: order.solution(state))


@register_solver("fixed_order", objection=_needs_placing)
def fixed_order(case: Case) -> Result:
    """The best of all orders. `none` chooses each item after seeing the sizes so far."""
    interleaving = case.problem.abilities().interleaving
    assert interleaving is not None
    work, find = interleaving.best_blind_order()
    case.require(work, "use fewer items, or dgv")
    order, profit = case.cache.once("fixed order", find)
    nothing, detail = np.zeros(case.problem.n, bool), f"in the order {', '.join(order)}"
    return case.set_result(nothing, Estimate.exact(profit), detail, lambda *_: list(order))
