"""Running one solver under one budget and price, and keeping whatever happened as a row."""

import json
import math
import traceback
from dataclasses import dataclass, replace
from typing import Any

from probegap.evaluate.estimate import BATCHES, Estimate, gap, joined
from probegap.evaluate.scorer import Precision, Scorer
from probegap.measuring.settings import DEFAULT_SOLVER_SECONDS, Settings
from probegap.model.arrays import quietly
from probegap.model.errors import InputError, NeedsMoreMemory, Overrun, Skipped
from probegap.model.instance import Instance
from probegap.model.rules import Terms
from probegap.problems import Problem, problem_of
from probegap.runtime import clock, ulimits
from probegap.runtime.kernel_forms import sized
from probegap.solvers import SOLVERS, solver_named
from probegap.solvers.adaptive.control import optimum_as_control
from probegap.solvers.cache import CaseCache
from probegap.solvers.case import Case
from probegap.solvers.registry import Proves, Solver
from probegap.solvers.result import Result
from probegap.solvers.uncut import with_bracket

OPTIMA = ("adaptive_hard", "adaptive_soft")
# On laws, by whether the row is a bracket.
_MEANINGS = {True: ", and the interval holds for the uncut laws", False: ", for the cut model only"}


@dataclass(frozen=True)
class Row:
    terms: Terms
    solver: str
    status: str
    detail: str = ""  # Only for people. What the code needs to know has a field below.
    value: float = math.nan
    ci_low: float = math.nan
    ci_high: float = math.nan
    method: str | None = None
    spend: float = math.nan
    probes: str | None = None
    seconds: float = 0.0
    batch_errors: str | None = None
    # These are not columns of the table.
    keeps: str = ""  # "hard" or "soft", if the optimum of that kind could follow its policy.
    is_bound: bool = False
    proves: Proves = ""
    bracket: float = math.nan  # On a skipped optimum: the proven bound that stands in for it.
    approximation: str = ""
    approximate_choice: bool = False
    one_draw: str = ""  # The solver's name, if the row is one draw of its random choices.
    cut: str = ""
    missed_precision: str = ""
    needs_more_memory: bool = False
    traceback: str = ""


def failed_row(terms: Terms, solver: str, error: BaseException) -> Row:
    trace = "".join(traceback.format_exception(error))
    return Row(terms, solver, "failed", f"{type(error).__name__}: {error}", traceback=trace)


def problem_for(instance: Instance) -> Problem:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not a {type(instance).__name__}; "
            "make one with load, from_dict, from_samples or generate"
        )
    return problem_of(instance)


def labels_of(problem: Problem, settings: Settings) -> dict[str, Any]:
    names = {"problem": problem.name, "instance": problem.instance.name, "sense": problem.sense}
    unit = problem.instance.unit if problem.objective_has_values_unit else ""
    return {**names, "n": problem.instance.n, "seed": settings.seed, "value_unit": unit or None}


def case_of(cache: CaseCache, terms: Terms, settings: Settings) -> Case:
    how = settings.seed, settings.evaluation, settings.trials, settings.seconds
    scorer = Scorer(cache.problem, *how, price=terms.price)
    remedy = "raise time_limit" if settings.seconds == settings.time_limit else "name it in solvers"
    case = Case(cache, cache.problem.rules_of_probing.under(terms), scorer, settings.memory, remedy)
    if settings.evaluation == "monte_carlo":
        case = replace(case, scorer=replace(case.scorer, control=optimum_as_control(case)))
    if settings.precision is None:
        return case
    precision = Precision(settings.precision, lambda estimate: _gap_width(case, estimate))
    return replace(case, scorer=replace(case.scorer, precision=precision))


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

    best = case.cache.once(("optimum", case.rules.terms), optimum)
    if min(estimate.low, best or 0.0) < 0:  # There is no gap.
        return (estimate.high - estimate.low) / (max(abs(estimate.value), abs(best or 0.0)) or 1.0)
    ends = [
        gap(end, best or estimate.value, case.problem.sense)
        for end in (estimate.low, estimate.high)
    ]
    return abs(ends[1] - ends[0])


def _kept_budget(solver: Solver, result: Result, budget: float) -> str:
    if solver.spending == "over":
        fits = result.probed is not None and (result.spend or 0.0) <= budget
        return "hard" if fits and not result.relaxed else ""
    if solver.spending == "bound":
        return ""
    return solver.spending if budget < math.inf else "hard"


def _batch_errors(estimate: Estimate) -> str | None:
    if estimate.errors is None or estimate.method != "monte_carlo":
        return None
    return "[" + ",".join(f"{error:.5g}" for error in estimate.errors * BATCHES) + "]"


def _row_of(result: Result, problem: Problem, terms: Terms, solver: Solver) -> Row:
    estimate, cut = result.estimate, problem.instance.cut
    is_bracket = estimate.method == "bracket"
    probed = None if result.probed is None else problem.named(result.probed)
    return Row(
        terms,
        solver.name,
        "ok",
        joined(
            result.detail, estimate.note, cut + _MEANINGS[is_bracket] * problem.instance.has_laws
        ),
        estimate.value,
        estimate.low,
        estimate.high,
        estimate.method,
        spend=math.nan if result.spend is None else float(result.spend),
        probes=None if probed is None else json.dumps(probed, ensure_ascii=False),
        batch_errors=_batch_errors(estimate),
        keeps=_kept_budget(solver, result, terms.budget),
        approximation=estimate.approximation,
        approximate_choice=result.approximate_choice,
        one_draw=solver.name * result.one_draw,
        cut=cut,
        missed_precision=estimate.missed_precision,
    )


def _solved(solver: Solver, case: Case) -> Result:
    """Not all memory is predicted. Under a `ulimit`, running out of it is a skip all the same."""
    try:
        return with_bracket(solver, case, solver.run(case))
    except MemoryError:
        if not (limits := ulimits.in_force()):
            raise
    for space in case.cache.spaces:
        space.release()
    named = " and ".join(limit.command for limit in limits)
    raise NeedsMoreMemory(f"ran out of memory under {named}; raise that limit, or use fewer items")


_solved_quietly = quietly(_solved)


def run_row(cache: CaseCache, terms: Terms, name: str, settings: Settings) -> Row:
    """Whatever one solver does, the others still get their rows, unless we are debugging."""
    solver, problem = solver_named(name), cache.problem
    with clock.limited(settings.time_limit) as watch, sized(cache.size):
        try:
            if objection := solver.objection(problem):
                raise Skipped(f"does not apply: {objection}")
            solved = _solved if settings.debug else _solved_quietly
            result = solved(solver, case_of(cache, terms, settings))
            watch.check()
            row = _row_of(result, problem, terms, solver)
        except Skipped as reason:
            short = isinstance(reason, NeedsMoreMemory)
            row = Row(terms, name, "skipped", str(reason), needs_more_memory=short)
            if solver.proves.endswith("optimum"):
                row = replace(row, bracket=run_row(cache, terms, "bound", settings).value)
        except (Exception, SystemExit) as error:
            if settings.debug:
                raise
            overran = isinstance(error, Overrun)
            row = (
                Row(terms, name, "failed", str(error))
                if overran
                else failed_row(terms, name, error)
            )
        return replace(
            row, seconds=watch.elapsed(), is_bound=solver.spending == "bound", proves=solver.proves
        )
