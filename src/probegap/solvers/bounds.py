"""Proven bounds on the soft optimum. No sample and no heuristic solution enters them."""

import math

import numpy as np

from probegap.engine.space import Work
from probegap.evaluate.estimate import Estimate
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Mask
from probegap.model.errors import Skipped
from probegap.problems import Problem
from probegap.problems.programs import best_shares
from probegap.solvers.base import Result, register_solver
from probegap.solvers.case import Case
from probegap.solvers.rounding import needs_lp

# A candidate bound that is predicted to take longer is left out.
EACH_SECONDS = 5.0


def _needs_bounding_lp(problem: Problem) -> str:
    unbounding = f"the LP for {problem.name} bounds nothing; use bound"
    return needs_lp(problem) or ("" if problem.lp_is_bound else unbounding)


def _lp_value(case: Case) -> float:
    return case.shared.once(("lp", case.budget), lambda: case.problem.lp_bound(case.budget))


@register_solver("lp_bound", spending="bound", objection=_needs_bounding_lp)
def lp_bound(case: Case) -> Result:
    case.require(Work(case.problem.lp_seconds()))
    return Result(Estimate.exact(_lp_value(case), method="bound"))


def _proven_value(case: Case, probed: Mask) -> float | None:
    """A set's value, if it can be had quickly with neither sampling nor approximation."""
    problem = case.problem
    scorer = Scorer(problem, evaluation="exact", seconds=EACH_SECONDS)

    def compute() -> float | None:
        if form := problem.closed_form():
            return problem.sign * form.reward(probed)
        try:
            return scorer.first_of(
                [p for p in problem.payoffs(probed) if not p.approximation]
            ).value
        except Skipped:
            return None

    return case.shared.once(("proven", probed.tobytes()), compute)


def candidates(case: Case) -> dict[str, float]:
    problem, costs = case.problem, case.problem.outcomes.costs
    found = dict(problem.relaxations(case.budget))
    if (everything := _proven_value(case, np.ones(problem.n, bool))) is not None:
        found = {"full information": everything, **found}
    if case.budget == 0 and (free := _proven_value(case, costs == 0)) is not None:
        found["the free probes alone"] = free
    # The gain of a policy is the sum of the gains of its probes, each from the state it was in.
    caps, lp_at_most = problem.gain_caps(), math.inf
    if caps is not None and (nothing := _proven_value(case, np.zeros(problem.n, bool))) is not None:
        gain = float(caps @ best_shares(caps, costs, case.budget))
        found["a cap on each probe's gain"] = nothing + problem.sign * gain
        # An outlier LP is convex in the budget, and 0 once every item is an outlier.
        lp_at_most = nothing * (1 - case.budget / costs.sum()) if costs.any() else 0.0
    quick = not _needs_bounding_lp(problem) and problem.lp_seconds() <= EACH_SECONDS
    if quick and lp_at_most > max(found.values(), default=0.0):
        found["the paper's LP"] = _lp_value(case)
    if problem.sense == "min":
        found["no cost is negative"] = 0.0
    return found


@register_solver("bound", spending="bound")
def bound(case: Case) -> Result:
    found = case.shared.once(("bounds", case.budget), lambda: candidates(case))
    if not found:
        raise Skipped("full information is too large, and the problem defines no relaxations")
    name, value = min(found.items(), key=lambda candidate: case.problem.sign * candidate[1])
    return Result(Estimate.exact(value, method="bound"), detail=name)
