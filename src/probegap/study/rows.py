"""Running one solver at one budget, and keeping whatever happened as a row."""

import json
import math
from dataclasses import dataclass, replace
from typing import Any

from probegap.engine import clock
from probegap.evaluate.estimate import Estimate, gap, joined
from probegap.evaluate.scorer import Precision, Scorer
from probegap.model.errors import InputError, Overrun, Skipped
from probegap.model.instance import Instance
from probegap.problems import Problem, problem_of
from probegap.solvers import SOLVERS, solver_named
from probegap.solvers.case import Case, Shared
from probegap.study.settings import DEFAULT_SOLVER_SECONDS, Settings

OPTIMA = ("adaptive_hard", "adaptive_soft")


@dataclass(frozen=True)
class Row:
    budget: float
    solver: str
    status: str
    detail: str = ""
    value: float = math.nan
    ci_low: float = math.nan
    ci_high: float = math.nan
    method: str | None = None
    spend: float = math.nan
    probes: str | None = None
    seconds: float = 0.0
    bracket: float = math.nan  # On a skipped optimum: the proven bound that stands in for it.


def problem_for(instance: Instance) -> Problem:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not a {type(instance).__name__}; "
            "make one with load, from_dict, from_samples or generate"
        )
    return problem_of(instance)


def labels_of(problem: Problem, settings: Settings) -> dict[str, Any]:
    names = {"problem": problem.name, "instance": problem.instance.name, "sense": problem.sense}
    return {**names, "n": problem.n, "seed": settings.seed}


def case_of(shared: Shared, budget: float, settings: Settings) -> Case:
    scorer = Scorer(
        shared.problem, settings.seed, settings.evaluation, settings.trials, settings.seconds
    )
    remedy = "raise time_limit" if settings.seconds == settings.time_limit else "name it in solvers"
    case = Case(shared, budget, scorer, settings.memory, remedy)
    if settings.precision is None:
        return case
    precision = Precision(settings.precision, lambda estimate: _gap_width(case, estimate))
    return replace(case, scorer=replace(scorer, precision=precision))


def _gap_width(case: Case, estimate: Estimate) -> float:
    """The width of the widest gap interval. With no optimum, the value's relative width."""
    quick = replace(case, scorer=replace(case.scorer, seconds=DEFAULT_SOLVER_SECONDS))

    def optimum() -> float | None:
        for name in (*reversed(OPTIMA), "bound"):
            try:
                return SOLVERS[name].run(quick).estimate.value
            except Skipped:
                continue
        return None

    best = case.shared.once(("optimum", case.budget), optimum)
    ends = [
        gap(end, best or estimate.value, case.problem.sense)
        for end in (estimate.low, estimate.high)
    ]
    return abs(ends[1] - ends[0])


def run_row(shared: Shared, budget: float, name: str, settings: Settings) -> Row:
    solver, problem = solver_named(name), shared.problem
    with clock.limited(settings.time_limit) as watch:
        try:
            if objection := solver.objection(problem):
                raise Skipped(f"does not apply: {objection}")
            result = solver.run(case_of(shared, budget, settings))
            watch.check()
            estimate = result.estimate
            if not math.isfinite(estimate.value):
                raise ArithmeticError(f"the value came out as {estimate.value}")
            probed = None if result.probed is None else problem.named(result.probed)
            row = Row(
                budget, name, "ok", joined(result.detail, estimate.note, problem.instance.cut),
                estimate.value, estimate.low, estimate.high, estimate.method,
                math.nan if result.spend is None else float(result.spend),
                None if probed is None else json.dumps(probed, ensure_ascii=False),
            )  # fmt: skip
        except Skipped as reason:
            row = Row(budget, name, "skipped", str(reason))
            if name in OPTIMA:
                row = replace(row, bracket=run_row(shared, budget, "bound", settings).value)
        except Overrun as reason:
            row = Row(budget, name, "failed", str(reason))
        except Exception as error:  # Whatever one solver does, the others still get their rows.
            row = Row(budget, name, "failed", f"{type(error).__name__}: {error}")
        return replace(row, seconds=watch.elapsed())
