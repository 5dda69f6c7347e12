"""Bounds on the hard optimum and on the best set. Each is the tightest of all that apply to it.

A set is a policy that keeps a hard budget, and that keeps a soft one too. So each kind inherits the
bounds of the next, and a problem may add one of its own.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from probegap.evaluate.estimate import Estimate, joined
from probegap.model.errors import BrokenPromise, Skipped
from probegap.problems.core.abilities import OwnBound
from probegap.solvers import time_shares
from probegap.solvers.bounds.one_set import agreed_bound
from probegap.solvers.bounds.proven import bound
from probegap.solvers.bounds.sampled import sampled_bound
from probegap.solvers.case import Case
from probegap.solvers.registry import needs_independence, register_solver
from probegap.solvers.result import Result

OWN_SHARE = 0.12
Way = Callable[[Case], Result]


def _own(offered: OwnBound | None, case: Case) -> Result:
    found = offered and offered(case.rules, time_shares.seconds_for(case, OWN_SHARE))
    if not found:
        raise Skipped("the problem has no bound of its own, or none that is quick enough")
    value = max(-math.inf if case.price else case.problem.least_value, case.problem.sign * found[1])
    return Result(Estimate.exact(value, method="bound"), detail=found[0])


def _inherited(way: Way, case: Case) -> Result:
    result = way(case)
    return replace(result, detail=joined(f"as {way.__name__}", result.detail))


def _tightest(case: Case, ways: list[Way]) -> Result:
    """By the cautious ends, though the value too is the tightest of all."""
    found, failures = [], []
    for way in ways:
        try:
            found.append(way(case))
        except (Skipped, BrokenPromise) as reason:
            failures.append(reason)
    if not found:
        raise failures[0]
    sign = case.problem.sign
    best = min(found, key=lambda r: max(sign * r.estimate.low, sign * r.estimate.high))
    value = sign * min(sign * result.estimate.value for result in found)
    low, high = min(value, best.estimate.low), max(value, best.estimate.high)
    return replace(best, estimate=replace(best.estimate, value=value, low=low, high=high))


@register_solver("hard_bound", spending="bound", _proves="hard bound")
def hard_bound(case: Case) -> Result:
    soft = [bound, *[sampled_bound] * (not needs_independence(case.problem))]
    ways: list[Way] = [partial(_inherited, way) for way in soft]
    ways.append(partial(_own, case.problem.abilities().hard_bound))
    return case.cache.once(("hard bound", case.how), lambda: _tightest(case, ways))


def _agreed_if_clearly_tighter(case: Case) -> Result:
    """Otherwise its noise alone could make it seem the tightest."""
    found, sign = agreed_bound(case), case.problem.sign
    with suppress(Skipped, BrokenPromise):
        if (
            max(sign * found.estimate.low, sign * found.estimate.high)
            >= sign * hard_bound(case).estimate.value
        ):
            return _inherited(hard_bound, case)
    return found


@register_solver("set_bound", spending="bound", _proves="set bound")
def set_bound(case: Case) -> Result:
    ways: list[Way] = [partial(_inherited, hard_bound)]
    if own := case.problem.abilities().set_bound:
        ways.append(partial(_own, own))
    elif not needs_independence(case.problem):
        ways.append(_agreed_if_clearly_tighter)
    return _tightest(case, ways)
