"""Proven bounds on the soft optimum. No sample and no heuristic solution enters them.

A price or a constraint can only make the optimum worse, so a bound that ignores them still holds.
"""

import math

import numpy as np

from probegap.engine.space import Work
from probegap.evaluate.estimate import Estimate
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Mask
from probegap.model.errors import BrokenPromise, Skipped, shown
from probegap.optimize.precision import CERTIFIED
from probegap.optimize.shares import best_shares
from probegap.problems import PROBLEMS, Problem
from probegap.problems.core.guards import ROUNDING, harmful_probe
from probegap.solvers import time_shares
from probegap.solvers.case import Case
from probegap.solvers.paper.rounding import lp_of, needs_lp
from probegap.solvers.registry import register_solver
from probegap.solvers.result import Result

EACH_SECONDS, EACH_SHARE = 5.0, 0.25


def _seconds_each(case: Case) -> float:
    """A candidate bound that is predicted to take longer is left out."""
    return min(EACH_SECONDS, time_shares.seconds_for(case, EACH_SHARE))


def _needs_bounding_lp(problem: Problem) -> str:
    unbounding = f"the LP for {problem.name} bounds nothing; use bound"
    return needs_lp(problem) or ("" if lp_of(problem).bounds_optimum else unbounding)


def _lp_value(case: Case) -> float:
    return case.cache.once(("lp", case.budget), lambda: lp_of(case.problem).value(case.budget))


@register_solver("lp_bound", spending="bound", objection=_needs_bounding_lp, _proves="bound")
def lp_bound(case: Case) -> Result:
    case.require(Work(lp_of(case.problem).seconds()))
    return Result(Estimate.exact(_lp_value(case), method="bound"))


def _proven_value(case: Case, probed: Mask) -> float | None:
    """A set's value, if it can be had quickly with neither sampling nor approximation."""
    problem = case.problem
    scorer = Scorer(problem, evaluation="exact", seconds=_seconds_each(case))

    def compute() -> float | None:
        if formula := problem.abilities().set_formula:
            return problem.sign * formula().reward(probed)
        exact = [stage for stage in problem.second_stages(probed) if not stage.approximation]
        try:
            if model := problem.abilities().scenarios:
                return scorer.over_groups(model, [model.listing.partition(probed)], True).value
            return scorer.first_of(exact, probed).value
        except Skipped:
            return None

    return case.cache.once(("proven", probed.tobytes(), scorer.seconds), compute)


def against_full_information(case: Case) -> str:
    """Why probing everything bounds nothing here, or no words if it does.

    It is a bound if no probe makes the stop value worse on average. That is a theorem for our own
    problems and for a linear objective. Any other is tried, in every state if there are few.
    """
    problem = case.problem
    if PROBLEMS.is_built_in(problem.name) or problem.abilities().scenarios:
        return ""

    def harmful() -> int | None:
        objective = problem.objective()
        return harmful_probe(objective.rewards, objective.seconds, problem.outcomes)

    if (item := case.cache.once("harmful probe", harmful)) is None:
        return ""
    return (
        f"full information is no bound for {problem.name}: probing {shown(problem.names[item])} "
        "can make its stop value worse on average"
    )


def candidates(case: Case) -> dict[str, float]:
    """Every bound that can be had quickly, by name."""
    problem, costs = case.problem, case.problem.outcomes.costs
    found = dict(problem.relaxations(case.budget))
    if not against_full_information(case):
        if (everything := _proven_value(case, np.ones(problem.n, bool))) is not None:
            found = {"full information": everything, **found}
        if case.budget == 0 and (free := _proven_value(case, costs == 0)) is not None:
            found["the free probes alone"] = free
    # The gain of a policy is the sum of the gains of its probes, each from the state it was in.
    caps, lp_at_most = problem.gain_caps(), math.inf
    if caps is not None and (nothing := _proven_value(case, np.zeros(problem.n, bool))) is not None:
        caps = np.maximum(caps - case.rules.fees, 0.0)
        gain = float(caps @ best_shares(caps, costs, case.budget))
        best = nothing + problem.sign * gain
        # Where the gain takes away nearly all, the last digits of `nothing` decide what is left.
        found["a cap on each probe's gain"] = best - CERTIFIED * nothing * (
            abs(best) < nothing / 100
        )
        # An outlier LP is convex in the budget, and 0 once every item is an outlier.
        lp_at_most = nothing * (1 - case.budget / costs.sum()) if costs.any() else 0.0
    quick = not _needs_bounding_lp(problem) and lp_of(problem).seconds() <= _seconds_each(case)
    if quick and lp_at_most > max(found.values(), default=0.0):
        found["the paper's LP"] = _lp_value(case)
    if problem.sense == "min" and problem.least_value == 0:
        found["no cost is negative"] = 0.0
    if not PROBLEMS.is_built_in(problem.name):
        _check_against_no_probes(case, found)
    return found


def _check_against_no_probes(case: Case, bounds: dict[str, float]) -> None:
    """A plug-in's bounds rest on its word. Any policy that beats one shows it to be false."""
    problem = case.problem
    if (nothing := _proven_value(case, np.zeros(problem.n, bool))) is None:
        return
    for name, value in bounds.items():
        if not problem.sign * (value - nothing) >= -ROUNDING * abs(nothing):
            raise BrokenPromise(f"{name} is no bound for {problem.name}: probing nothing beats it")


@register_solver("bound", spending="bound", _proves="bound")
def bound(case: Case) -> Result:
    found = case.cache.once(("bounds", case.rules.terms, case.seconds), lambda: candidates(case))
    if not found and (objection := against_full_information(case)):
        raise BrokenPromise(f"{objection}; give it relaxations")
    if not found:
        raise Skipped("full information is too large, and the problem defines no relaxations")
    name, value = min(found.items(), key=lambda candidate: case.problem.sign * candidate[1])
    return Result(Estimate.exact(value, method="bound"), detail=name)
