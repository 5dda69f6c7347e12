"""The paper's outlier LPs, rounded to sets."""

from collections.abc import Callable
from dataclasses import replace

from probegap.engine.space import Work
from probegap.evaluate.estimate import joined
from probegap.model.errors import Skipped
from probegap.model.rules import EXTRAS, with_slack
from probegap.problems import Problem
from probegap.problems.core.abilities import OutlierLP, PaperStage, Rounding
from probegap.solvers.case import Case
from probegap.solvers.registry import needs_plain_probes, register_solver
from probegap.solvers.result import Result

BUDGET_STEPS = 32


def needs_lp(problem: Problem) -> str:
    if problem.abilities().outlier_lp:
        return ""
    return needs_plain_probes(problem) or f"the paper has no LP for {problem.name}; use greedy"


def lp_of(problem: Problem) -> OutlierLP:
    if lp := problem.abilities().outlier_lp:
        return lp
    raise Skipped(needs_lp(problem))


def rounded(case: Case, budget: float) -> Rounding:
    lp = lp_of(case.problem)
    case.require(Work(lp.seconds()))
    return case.cache.once(("rounding", budget), lambda: lp.rounding(budget))


def _detail(case: Case, rounding: Rounding) -> str:
    return joined(f"may spend {lp_of(case.problem).spend_factor}C", rounding.fallback)


@register_solver("lp_rounding", spending="over", objection=needs_lp, declines=EXTRAS)
def lp_rounding(case: Case) -> Result:
    rounding = rounded(case, case.budget)
    return case.probe(rounding.probed, _detail(case, rounding))


def _followed_by(case: Case, stage_for: Callable[[Rounding], PaperStage | None]) -> Result:
    rounding = rounded(case, case.budget)
    if stage := stage_for(rounding):
        return case.probe_then(rounding.probed, stage, _detail(case, rounding))
    return lp_rounding(case)


@register_solver("lp_rounding_paper", spending="over", objection=needs_lp, declines=EXTRAS)
def lp_rounding_paper(case: Case) -> Result:
    return _followed_by(case, lp_of(case.problem).paper_stage)


@register_solver("lp_rounding_printed", spending="over", objection=needs_lp, declines=EXTRAS)
def lp_rounding_printed(case: Case) -> Result:
    return _followed_by(case, lp_of(case.problem).printed_stage)


def _needs_medians(problem: Problem) -> str:
    if problem.abilities().doubled_centres:
        return ""
    return needs_plain_probes(problem) or "only k_median has medians; use lp_rounding"


@register_solver("lp_rounding_2k", spending="over", objection=_needs_medians, declines=EXTRAS)
def lp_rounding_2k(case: Case) -> Result:
    doubled = case.problem.abilities().doubled_centres
    assert doubled is not None
    return replace(_followed_by(case, doubled), relaxed=True)


@register_solver("lp_within_budget", objection=needs_lp, declines=EXTRAS)
def lp_within_budget(case: Case) -> Result:
    for step in range(BUDGET_STEPS, -1, -1):
        # The programs share one time limit, and how many it takes is not known in advance.
        case.require(Work(lp_of(case.problem).seconds() * (BUDGET_STEPS - step + 1)))
        rounding = rounded(case, case.budget * step / BUDGET_STEPS)
        if case.problem.outcomes.costs[rounding.probed].sum() <= with_slack(case.budget):
            break
    detail = joined(f"the LP at {step}/{BUDGET_STEPS} of the budget", rounding.fallback)
    return case.probe(rounding.probed, detail)
