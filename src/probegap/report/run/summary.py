"""The answer in plain words."""

import json
import math
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from probegap.evaluate.estimate import gap
from probegap.io.samples import ABOUT_THE_MODEL
from probegap.planning.findings import Findings
from probegap.report import tables
from probegap.report.words import (
    amount,
    change,
    harmless,
    interval,
    listing,
    number,
    under,
    wrapped,
)
from probegap.solvers.ladder import is_ours

if TYPE_CHECKING:
    from probegap.report.html import Page

_SETS = {
    "best_set": "the best set",
    "searched_set": "the best set found",
    "greedy": "the greedy set",
    "lp_within_budget": "the LP's set",
}
_IF_SOFT = "Under a soft budget, which need only hold on average"


def is_single(table: pd.DataFrame) -> bool:
    return (
        len(table) > 0
        and table.solver.is_unique
        and table.budget.nunique() == 1
        and not tables.axes_of(table)
    )


def _worth(row: Any) -> str:
    return interval(row.value, row.ci_low, row.ci_high, getattr(row, "value_unit", ""))


def _recommended(done: dict[str, Any]) -> Any:
    """The best set if it is known, and otherwise the best one that keeps the budget."""
    sets = [
        r for r in done.values() if isinstance(r.probes, str) and r.spend <= r.budget * (1 + 1e-9)
    ]
    sets = [r for r in sets if r.solver not in ("none", "lp_rounding_2k", "full_information")]
    return done.get("best_set") or max(
        sets, key=lambda r: r.value if r.sense == "max" else -r.value, default=None
    )


def _limit_on_adapting(chosen: Any, done: dict[str, Any]) -> str:
    bound, factor = "A proven bound", chosen.gap_soft_high
    if sampled := done.get("sampled_bound"):
        maximum = chosen.sense == "max"
        ends = (chosen.ci_low, sampled.ci_high) if maximum else (chosen.ci_high, sampled.ci_low)
        if math.isclose(gap(*ends, chosen.sense), factor, rel_tol=1e-12):
            bound = "With 95% confidence, a sampled bound"
    budgets = (
        "even under a soft budget"
        if "adaptive_hard" in done
        else "under a hard budget or a soft one"
    )
    budgets = budgets if chosen.budget < math.inf else "with no budget"
    return f"{bound} limits what adapting can add to a factor of {number(factor)}, {budgets}."


def _gap_itself(table: pd.DataFrame, budgeted: bool) -> Iterator[str]:
    """Where the best set was skipped, its row still brackets the adaptivity gap."""
    for row in tables.records(table[(table.solver == "best_set") & (table.status == "skipped")]):
        spans = [
            f"from {number(low, 4)} to {number(high, 4)} {under(kind, budgeted)}"
            for kind in ("hard", "soft")[: 1 + budgeted]
            for low, high in [(getattr(row, f"gap_{kind}_low"), getattr(row, f"gap_{kind}_high"))]
            if math.isfinite(high)
        ]
        if spans:
            yield (
                "The best set is out of reach. As surely as the rows' intervals hold, its "
                f"adaptivity gap lies {', and '.join(spans)}."
            )


def answer(table: pd.DataFrame, insights: Findings) -> Iterator[str]:
    done = {row.solver: row for row in tables.records(table[table.status == "ok"])}
    chosen, nothing, unit = _recommended(done), done.get("none"), tables.unit_of(table)
    budgeted, priced_in = tables.has_budget(table), tables.terms_of(table).price > 0
    net = ", net of the price," * priced_in
    if_hard, if_soft = ("Under a hard budget", _IF_SOFT) if budgeted else ("With no budget",) * 2
    if chosen:
        names, kind = (
            json.loads(chosen.probes),
            _SETS.get(chosen.solver, f"the set of {chosen.solver}"),
        )
        what = (
            f"Probe {listing(names)}, at a cost of {number(chosen.spend)}"
            if names
            else "Probe nothing"
        )
        against = (
            f", against {_worth(nothing)} with no probes: {change(chosen.value, nothing.value)}"
            if nothing and names
            else ""
        )
        yield f"{what} ({kind}). The expected objective{net} is then {_worth(chosen)}{against}."
    elif nothing:
        yield f"With no probes the expected objective is {_worth(nothing)}."
    hard, soft, everything = (
        done.get(name) for name in ("adaptive_hard", "adaptive_soft", "full_information")
    )
    tree = insights.get("tree") or {}
    first = tree.get("root", {}).get("probe")

    def versus(row: Any) -> str:
        return f"{_worth(row)}" + (f", {change(row.value, chosen.value)}" if chosen else "")

    if hard and chosen and math.isclose(hard.value, chosen.value, rel_tol=1e-11):
        yield f"{if_hard}, adapting gains nothing."
    elif hard:
        start = f" Start with {first}." if first and tree["solver"] == "adaptive_hard" else ""
        share = ""
        if chosen and nothing and hard.value != nothing.value:
            reached = (chosen.value - nothing.value) / (hard.value - nothing.value)
            digits = 3 if reached < 0.99 else 5
            share = f" The set already has {number(100 * reached, digits)}% of that policy's gain."
        yield (
            f"{if_hard}, choosing each probe after seeing the last gives {versus(hard)}."
            f"{share}{start}"
        )
    elif found := done.get("adaptive_lookahead"):
        yield f"{if_hard}, the best adaptive policy found gives {versus(found)}."
    if soft and (budgeted or not hard):
        yield f"{if_soft}, adapting gives {versus(soft)}."
    elif not soft and (budgeted or not hard):
        if priced := done.get("adaptive_priced"):
            # A policy that keeps a hard budget keeps a soft one too.
            rivals = [priced, done.get("adaptive_lookahead") or priced]
            priced = max(rivals, key=lambda row: row.value if row.sense == "max" else -row.value)
            yield (f"{if_soft}, the best adaptive policy found gives {versus(priced)}.")
        if chosen and math.isfinite(chosen.gap_soft_high):
            yield _limit_on_adapting(chosen, done)
    yield from _gap_itself(table, budgeted)
    if everything and priced_in:
        yield f"Seeing every value for nothing would give {versus(everything)}."
    elif everything:
        yield (
            f"Seeing every value would give {versus(everything)}. The items' costs add up to "
            f"{number(everything.spend)}."
        )
    if uncut := insights.get("uncut"):
        yield (
            f"On the uncut samples {_SETS[uncut['solver']]} gives "
            f"{interval(uncut['value'], uncut['low'], uncut['high'], unit)}, "
            f"against {amount(uncut['none'], unit)} with no probes: "
            f"{change(uncut['value'], uncut['none'])}"
            + (f" ({uncut['note']})." if uncut["approximation"] else ".")
        )
    held = [
        r
        for r in insights.get("held_out") or []
        if r["solver"] in ("adaptive_hard", chosen and chosen.solver)
    ]
    if held and "plan" not in insights:
        gains = [
            f"{r['solver']} gains {interval(r['gain'], r['gain_low'], r['gain_high'], unit)}"
            for r in held
        ]
        yield (
            "Fitted on half of the rows and replayed on "
            f"{held[0]['held_out_rows']} others, {listing(gains)} over no probes."
        )


def _gap_words(own: pd.DataFrame, solver: str) -> str:
    parts, budgeted = [], tables.has_budget(own)
    for kind in ("hard", "soft") if budgeted or own.gap_hard.isna().all() else ("hard",):
        if len(known := own[own[f"gap_{kind}"].notna()]) and solver != f"adaptive_{kind}":
            parts.append(
                f"{number(tables.gap_band(known, kind)[0], 4)} on average and "
                f"{number(known[f'gap_{kind}'].max(), 4)} at worst "
                f"{under(kind, budgeted)}, against adaptive_{kind}"
            )
    if len(bracketed := own[own.gap_soft.isna() & own.gap_soft_high.notna()]):
        parts.append(
            f"at most {number(bracketed.gap_soft_high.max(), 4)} {under('soft', budgeted)} "
            f"on the {len(bracketed)} cases where only a bound on adaptive_soft is known"
        )
    return "; ".join(parts)


def _share_words(own: pd.DataFrame, solver: str) -> str:
    kinds = [
        kind
        for kind in ("hard", "soft")[: 1 + tables.has_budget(own)]
        if solver != f"adaptive_{kind}"
    ]
    parts = [
        f"{own[f'share_{kind}'].mean():.1%} of the gain of adaptive_{kind} on average, and "
        f"{own[f'share_{kind}'].min():.1%} at worst"
        for kind in kinds
        if tables.needs_shares(own, kind)
    ]
    return f"some values are negative, so in shares: {solver} gets {'; and '.join(parts)}" * bool(
        parts
    )


def overview(table: pd.DataFrame, answered: Collection[str] = ()) -> dict[tuple[str, str], str]:
    """By problem and solver, a sentence on each plug-in.

    The surest set and the paper's rounding get one too, unless a comparison speaks of them.
    """
    sentences = {}
    for problem, rows in table[table.status == "ok"].groupby("problem", sort=False):
        by_solver = {str(name): own for name, own in rows.groupby("solver", sort=False)}
        shares = {name: _share_words(own, name) for name, own in by_solver.items()}
        gaps = {name: shares[name] or _gap_words(own, name) for name, own in by_solver.items()}
        ours = [name for name in (*_SETS, *gaps) if gaps.get(name) and is_ours(name)][:1]
        ours *= problem not in answered
        ours += ["lp_rounding"] * ("lp_rounding" in gaps and "greedy_at_lp_spend" not in gaps)
        for name in (*ours, *(n for n in gaps if not is_ours(n))):
            own = by_solver[name]
            most = (own.spend / own.budget.where(own.budget > 0)).max()
            spends = f" It spends up to {number(most, 3)}C." * bool(most > 1 + 1e-9)
            said = shares[name] or f"the gap of {name} is {gaps[name]}"
            if not gaps[name]:
                said = (
                    f"{name} has a value on {len(own)} cases, but no optimum or bound to give a gap"
                )
            sentences[str(problem), name] = f"{problem}: {said}.{spends}"
    return sentences


def heading(table: pd.DataFrame) -> str:
    if is_single(table):
        row, unit = table.iloc[0], tables.unit_of(table)
        better = f"in {unit}; " * bool(unit) + ("higher" if row.sense == "max" else "lower")
        return (
            f"{row.instance}: {row.problem}, {row.n} items, {tables.terms_of(table)} "
            f"({better} is better)"
        )
    cases = len(table.drop_duplicates(tables.case_columns(table)))
    counts = ", ".join(
        f"{count:,} {status}" for status, count in table.status.value_counts().items()
    )
    return f"{cases:,} cases and {len(table):,} rows" + (f": {counts}" if counts else "")


def without_value(table: pd.DataFrame) -> pd.DataFrame:
    """Skipped and failed rows, with equal reasons counted once and failures first."""
    rows = table[table.status != "ok"].groupby(
        ["status", "problem", "solver", "detail"], as_index=False
    )
    return rows.agg(
        rows=("instance", "size"), first_instance=("instance", "first"), budget=("budget", "first")
    )


def _printed_answer(page: "Page", table: pd.DataFrame) -> list[str]:
    lines = list(map(wrapped, page.lead))
    for section in page.headline:
        text = section.table.to_string(index=False, na_rep="", float_format=lambda x: number(x, 5))
        lines += [*[""] * bool(lines), section.title, text, wrapped(section.note)]
    if is_single(table) and (table.status == "ok").any():
        columns = ["solver", "value", "method", "spend", "gap_hard", "gap_soft"]
        columns += [
            f"share_{kind}" for kind in ("hard", "soft") if tables.needs_shares(table, kind)
        ]
        shown = table.loc[table.status == "ok", columns].dropna(axis=1, how="all")
        lines += ["", shown.to_string(index=False, na_rep="", float_format=lambda x: number(x, 6))]
    return lines


def printed(page: "Page", table: pd.DataFrame) -> str:
    lines, missing, notices = [page.subtitle, ""], without_value(table), page.notices
    if page.plan:
        moves = [f"  {line}" for line in page.plan.first_moves]
        lines += [*map(wrapped, page.plan.lead), *[""] * bool(moves), *moves, ""]
    if page.plan and page.plan.stands_alone:
        lines.append("The report also has the optima for a model of independent items.")
        missing = missing[missing.status == "failed"]
        notices = [notice for notice in notices if not notice.startswith(ABOUT_THE_MODEL)]
    else:
        lines += _printed_answer(page, table)
    grouped = missing.groupby(["status", "solver"], as_index=False).agg(
        rows=("rows", "sum"), detail=("detail", "first")
    )
    remarks = [
        f"{r.solver} {r.status}{f' on {r.rows} rows, as in' * (r.rows > 1)}: {r.detail}"
        for r in tables.records(grouped)
    ]
    remarks += [f"Notice: {notice}" for notice in notices[:8]]
    remarks += [f"{len(notices) - 8} more notices are in the report."] * (len(notices) > 8)
    return harmless("\n".join([*lines, *[""] * bool(remarks), *map(wrapped, remarks)]))
