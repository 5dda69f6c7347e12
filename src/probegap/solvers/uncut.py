"""From an optimum on cut laws to a proven bracket around the optimum on the laws themselves.

A policy that sees only each value's bin is a real policy, and gets the row's value: that is one
end. For the other, each bin's chance is moved to its two ends. Whoever sees such an end can draw a
value of the real law whose mean it is, and follow any real policy on that. The objective is linear,
so this gets as much. `model/laws.py` makes both cuts.
"""

import math
from dataclasses import replace

from probegap.evaluate.estimate import joined
from probegap.model.errors import Skipped
from probegap.model.instance import distribution
from probegap.model.laws import ACCURACY
from probegap.problems import Problem
from probegap.solvers.case import Case
from probegap.solvers.registry import Solver
from probegap.solvers.result import Result

BRACKETED = ("best_set", "adaptive_hard", "adaptive_soft")


def _spread(problem: Problem) -> Problem:
    items = []
    for item in problem.instance.items:
        values, probs = distribution(*item.law.spread) if item.law else (item.values, item.probs)
        items.append(replace(item, values=values, probs=probs, law=None))
    return problem.on_instance(replace(problem.instance, items=tuple(items)))


def _tail_reward(problem: Problem) -> float:
    """The most that the values beyond their outer edges can add."""
    laws = [item.law for item in problem.instance.items if item.law]
    beyond, below = math.fsum(law.beyond for law in laws), math.fsum(law.below for law in laws)
    if problem.abilities().weighted_sum:
        return beyond if problem.sense == "max" else below
    if not problem.linear_in_values or problem.instance.tests:
        raise Skipped("the objective is not linear in the values")
    if beyond or below:
        raise Skipped("only a LinearProblem bounds what an unbounded tail can add")
    return 0.0


def with_bracket(solver: Solver, case: Case, result: Result) -> Result:
    """The result of one of the three optima, with `method` bracket if that can be had."""
    problem, estimate = case.problem, result.estimate
    if solver.name not in BRACKETED or not problem.instance.has_laws:
        return result
    try:
        tail, cache = _tail_reward(problem), case.cache.twin("spread", lambda: _spread(problem))
        scorer = replace(case.scorer, problem=cache.problem, control=None, precision=None)
        spread = solver.run(replace(case, cache=cache, scorer=scorer)).estimate.value
    except Skipped as reason:
        return replace(result, detail=joined(result.detail, f"no bracket: {reason}"))
    ends = estimate.value, spread + problem.sign * tail
    slack = ACCURACY * (
        max(map(abs, ends)) + case.price * case.budget - problem.values.min(initial=0.0)
    )
    least = -math.inf if case.price else problem.least_value
    low, high = max(least, min(ends) - slack), max(ends) + slack
    return replace(result, estimate=replace(estimate, low=low, high=high, method="bracket"))
