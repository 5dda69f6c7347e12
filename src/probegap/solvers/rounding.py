"""The paper's outlier LPs, rounded to sets."""

import numpy as np

from probegap.engine.outcomes import ceiling
from probegap.engine.space import Work
from probegap.evaluate.estimate import joined
from probegap.problems import Problem
from probegap.problems.base import Rounding
from probegap.problems.k_median import KMedian
from probegap.solvers.base import Result, register_solver
from probegap.solvers.case import Case

BUDGET_STEPS = 32


def needs_lp(problem: Problem) -> str:
    return "" if problem.lp_factor else f"the paper has no LP for {problem.name}; use greedy"


def rounded(case: Case, budget: float) -> Rounding:
    case.require(Work(case.problem.lp_seconds()))
    return case.shared.once(("rounding", budget), lambda: case.problem.rounding(budget))


def _detail(case: Case, rounding: Rounding) -> str:
    return joined(f"may spend {case.problem.lp_factor}C", rounding.fallback)


@register_solver("lp_rounding", spending="over", objection=needs_lp)
def lp_rounding(case: Case) -> Result:
    rounding = rounded(case, case.budget)
    return case.probe(np.flatnonzero(rounding.probed), _detail(case, rounding))


@register_solver("lp_rounding_paper", spending="over", objection=needs_lp)
def lp_rounding_paper(case: Case) -> Result:
    rounding = rounded(case, case.budget)
    stage = case.problem.paper_stage(rounding)
    return (
        case.staged(rounding.probed, stage, _detail(case, rounding)) if stage else lp_rounding(case)
    )


def _needs_medians(problem: Problem) -> str:
    return "" if isinstance(problem, KMedian) else "only k_median has medians; use lp_rounding"


@register_solver("lp_rounding_2k", spending="over", objection=_needs_medians)
def lp_rounding_2k(case: Case) -> Result:
    assert isinstance(case.problem, KMedian)
    rounding = rounded(case, case.budget)
    return case.staged(
        rounding.probed, case.problem.doubled_stage(rounding), _detail(case, rounding)
    )


@register_solver("lp_within_budget", objection=needs_lp)
def lp_within_budget(case: Case) -> Result:
    for step in range(BUDGET_STEPS, -1, -1):
        rounding = rounded(case, case.budget * step / BUDGET_STEPS)
        if case.problem.outcomes.costs[rounding.probed].sum() <= ceiling(case.budget):
            break
    detail = joined(f"the LP at {step}/{BUDGET_STEPS} of the budget", rounding.fallback)
    return case.probe(np.flatnonzero(rounding.probed), detail)
