"""The leaderboard: each solver's mean share of the gain that the best known policy makes."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from probegap.evaluate.estimate import joined, share
from probegap.measuring.comparing import sign_of
from probegap.measuring.failures import logged_in_cache_folder
from probegap.measuring.noise import Reading, mean_with_interval, noise_of
from probegap.measuring.rows import OPTIMA, Row, labels_of, run_row
from probegap.measuring.settings import TIME_LIMIT, Settings, listed, objects
from probegap.measuring.table import Measured, records, to_table
from probegap.model.errors import InputError
from probegap.model.keys import one_of
from probegap.model.rules import Terms
from probegap.problems import problem_of
from probegap.solvers import solver_named
from probegap.solvers.cache import CaseCache
from probegap.suite.cases import Suite, SuiteCase, suite_named

COLUMNS = ("problem", "solver", "cases", "share", "low", "high", "rank", "out_of", "note")
UNRANKED = ("none", "full_information")  # Their shares only mark the scale.
_STORED = ("status", "detail", "value", "ci_low", "ci_high", "method", "spend", "probes", "seconds")


def entrants(given: Any, suite: Suite) -> list[str]:
    """The solvers that must be run: those given, less the ones whose rows ship with the suite."""
    solvers = [solver_named(name) for name in listed(given) if name is not None]
    for solver in (solver for solver in solvers if solver.spending == "bound"):
        raise InputError(f"{solver.name} is a bound, but the leaderboard ranks policies")
    stored = set(suite.reference.solver)
    return list(dict.fromkeys(solver.name for solver in solvers if solver.name not in stored))


def where_they_apply(suite: Suite, solvers: list[str]) -> Suite:
    """Without the problems to all of whose cases every one of these solvers objects."""

    def applies(case: SuiteCase) -> bool:
        return any(not objects(name, problem_of(case.instance)) for name in solvers)

    problems = [
        problem
        for problem in dict.fromkeys(case.problem for case in suite.cases)
        if not solvers or any(applies(case) for case in suite.cases if case.problem == problem)
    ]
    if not problems:
        reason = solver_named(solvers[0]).objection(problem_of(suite.cases[0].instance))
        raise InputError(f"{solvers[0]} applies to none of these cases: {reason}")
    return suite_named(suite.name, problems)


def settings_for(suite: Suite, case: SuiteCase, **limits: Any) -> Settings:
    return Settings.checked("all", case.seed, trials=suite.trials, **limits)


def _stored_row(stored: Any) -> Row:
    solver, errors = solver_named(stored.solver), getattr(stored, "batch_errors", None)
    fields = {name: getattr(stored, name) for name in _STORED}
    texts: Any = {name: None for name in ("method", "probes") if pd.isna(fields[name])}
    return Row(
        Terms(stored.budget),
        solver.name,
        **fields | texts,
        batch_errors=errors if isinstance(errors, str) else None,
        keeps=solver.spending if solver.spending in ("hard", "soft") else "",
        is_bound=solver.spending == "bound",
        proves=solver.proves,
    )


def _best_known(rows: list[Any], kind: str) -> Any:
    """Of a case's reference rows: the optimum, or else the best policy with its kind of budget."""
    done = {row.solver: row for row in rows if row.status == "ok"}
    open_to_it = (r for r in done.values() if solver_named(r.solver).spending in ("hard", kind))
    return done.get(f"adaptive_{kind}") or max(open_to_it, key=lambda row: sign_of(row) * row.value)


def _by_case(table: pd.DataFrame) -> dict[str, list[Any]]:
    return {str(name): list(records(own)) for name, own in table.groupby("instance", sort=False)}


def _share_of(row: Any, reference: list[Any], kind: str) -> Reading:
    """Its error is that of a ratio, to first order, with the three rows paired."""
    nothing, best = next(r for r in reference if r.solver == "none"), _best_known(reference, kind)
    own = share(*(sign_of(row) * each.value for each in (row, nothing, best)))
    gain = (best.value - nothing.value) or math.inf
    terms = [(1 / gain, row), (-own / gain, best), ((own - 1) / gain, nothing)]
    noise = noise_of([] if row.solver == best.solver or math.isnan(own) else terms)
    return Reading(own, noise, row.instance, row.seed)


def table_with(suite: Suite, entered: Mapping[str, list[Row]]) -> pd.DataFrame:
    """The reference rows and these, by case. Shares are of the best gain that the suite knows."""
    reference = _by_case(suite.reference)

    def measured(case: SuiteCase) -> Measured:
        labels = labels_of(problem_of(case.instance), settings_for(suite, case))
        return Measured(labels, [*map(_stored_row, reference[case.name]), *entered[case.name]])

    table = to_table(map(measured, suite.cases))
    for kind in ("hard", "soft"):
        shares = [_share_of(row, reference[row.instance], kind).value for row in records(table)]
        table[f"share_{kind}"] = shares
    return table


def known_values(suite: Suite) -> pd.DataFrame:
    """For each case: where it came from, the best values known, and the tightest bound."""
    reference = _by_case(suite.reference)

    def line(case: SuiteCase) -> dict[str, Any]:
        rows = reference[case.name]
        done = {row.solver: row for row in rows if row.status == "ok"}
        bounds = [
            row.ci_high if row.sense == "max" else row.ci_low
            for name, row in done.items()
            if name in ("adaptive_soft", "sampled_bound", "bound")
        ]
        hard, soft = (_best_known(rows, kind) for kind in ("hard", "soft"))
        return {
            "problem": case.problem, "instance": case.name, "n": hard.n, "budget": case.budget,
            "none": done["none"].value, "best_hard": hard.value, "hard_by": hard.solver,
            "best_soft": soft.value, "soft_by": soft.solver,
            "bound": min(bounds, key=lambda end: sign_of(hard) * end, default=math.nan),
            "origin": case.origin,
        }  # fmt: skip

    return pd.DataFrame(map(line, suite.cases))


def _advantage(rows: pd.DataFrame, kind: str) -> str:
    """What a solver had that the optimum of this kind did not."""
    solver, spends = solver_named(rows.solver.iloc[0]), rows.spend / rows.budget
    if solver.spending == "over" and spends.max() > 1 + 1e-9:
        return f"spends up to {spends.max():.3g}C"
    is_hard = solver.spending == "hard" or rows.probes[rows.status == "ok"].notna().all()
    return "" if is_hard or kind == "soft" else "keeps the budget only on average"


def _standings(suite: Suite, table: pd.DataFrame, kind: str) -> Iterator[dict[str, Any]]:
    reference, ours = _by_case(suite.reference), set(suite.reference.solver)
    for (problem, name), rows in table.groupby(["problem", "solver"], sort=False):
        fair = solver_named(name).spending in ("hard", kind) and name not in UNRANKED
        done = list(records(rows[rows.status == "ok"]))
        fair &= suite.name == "small" or name not in OPTIMA  # There they are known for few cases.
        if name in ours and not (fair and (done or name == "best_set")):
            continue
        readings = [_share_of(row, reference[row.instance], kind) for row in done]
        out_of = sum(case.problem == problem for case in suite.cases)
        missing = f"no value on {out_of - len(done)} of {out_of} cases" * (len(done) < out_of)
        figures = mean_with_interval(readings) if readings else (math.nan,) * 3
        note = joined(_advantage(rows, kind), missing)
        yield dict(zip(COLUMNS, (problem, name, len(done), *figures, 0, out_of, note), strict=True))


def ranked(suite: Suite, table: pd.DataFrame, against: str) -> pd.DataFrame:
    """Only a solver with a value on every case, and the optimum's own budget, gets a rank."""
    board = pd.DataFrame(_standings(suite, table, against.removeprefix("adaptive_")))
    fair = board.share.round(9).where(board.note == "")
    board["rank"] = fair.groupby(board.problem).rank(method="min", ascending=False).astype("Int64")
    order = board.assign(place=pd.factorize(board.problem)[0], behind=-board.share.round(9))
    return board.loc[order.sort_values(["place", "rank", "behind"]).index].reset_index(drop=True)


def leaderboard(
    solver: str | Iterable[str] | None = None,
    suite: str = "small",
    problem: str | Iterable[str] | None = None,
    against: str = "adaptive_hard",
    *,
    time_limit: float | None = TIME_LIMIT,
    debug: bool = False,
) -> pd.DataFrame:
    """Our solvers and yours on a benchmark suite, with a row for each problem and solver.

    `share` is the mean share of the gain that `against` makes over no probes. In the large suite it
    is of the best gain known. Only your solvers are run, on every problem that they apply to.
    """
    against = one_of(*OPTIMA)(against, "against")
    cases = suite_named(suite, None if problem is None else listed(problem))
    names, entered = entrants(solver, cases), {}
    cases = where_they_apply(cases, names)
    for case in cases.cases:
        cache = CaseCache(problem_of(case.instance))
        settings = settings_for(cases, case, time_limit=time_limit, debug=debug)
        rows = [run_row(cache, Terms(case.budget), name, settings) for name in names]
        entered[case.name] = logged_in_cache_folder(rows, case.name)
    board = ranked(cases, table_with(cases, entered), against)
    return with_remarks(board, cases, entered)


def with_remarks(
    board: pd.DataFrame, suite: Suite, entered: Mapping[str, list[Row]]
) -> pd.DataFrame:
    """The notes, with the first reason for a missing value, and a warning for single draws."""
    remarks: dict[tuple[str, str], dict[str, str]] = {}
    for case in suite.cases:
        for row in entered[case.name]:
            own = remarks.setdefault((case.problem, row.solver), {})
            if row.status != "ok":
                own.setdefault("missing", f"{case.name} {row.status}: {row.detail}")
            elif row.one_draw:
                own["drawn"] = "one draw for each case"
    notes = [
        joined(row.note, *remarks.get((row.problem, row.solver), {}).values())
        for row in records(board)
    ]
    return board.assign(note=notes)
