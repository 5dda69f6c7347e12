"""The comparisons in a sweep's report. Each is a use of `compare`.

A `factor` is a gap: it is above 1 where the set, or the rounding, does worse than its rival.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from probegap.measuring.comparing import compare, paired_rows
from probegap.report import tables
from probegap.solvers.ladder import in_ladder_order, is_ours

# Surest first. Picking by value instead would favour lucky samples.
SETS = ("best_set", "searched_set", "greedy")
POLICIES = ("adaptive_soft", "adaptive_priced")
# Without `baseline=`, plug-ins are set against the first of these that the table has.
BASELINES = ("greedy", "searched_set", "best_set", "adaptive_greedy", "adaptive_hard")
FACTOR = ["factor", "low", "high"]


def _first_of(table: pd.DataFrame, names: Sequence[str], label: str) -> pd.DataFrame:
    """For each case, the row of the earliest of these solvers, under one label."""
    done, keys = table[table.status == "ok"], ["problem", *tables.case_columns(table)]
    rows = pd.concat([done[done.solver == name] for name in names]).drop_duplicates(keys)
    return rows.sort_index().assign(_solver=lambda own: own.solver, solver=label)


def _loss(table: pd.DataFrame, loser: str, rival: str, by: list[str]) -> pd.DataFrame:
    """`wins` are those of the loser."""
    names = {"ratio": "factor", "wins": "losses", "losses": "wins"}
    return compare(table, rival, loser, by).rename(columns=names)


def _mean(factors: pd.Series) -> float:
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.exp(np.log(factors).mean(skipna=False)))


def _described(
    rows: pd.DataFrame, by: list[str], describe: Callable[[pd.DataFrame], dict[str, Any]]
) -> pd.DataFrame:
    return pd.DataFrame(
        dict(zip(by, values, strict=True)) | describe(own)
        for _, of_problem in rows.groupby("problem", sort=False)
        for values, own in of_problem.groupby(by)
    )


def adapting(table: pd.DataFrame) -> pd.DataFrame:
    """For each problem and n: the gain that was found, and where the adaptivity gap lies.

    The best set is no worse than ours, so the top of our set's bracket holds for it too. The
    bottom is that of the row of `best_set`, which has one even if it was skipped.
    """
    # Cases with a price do not pool: a ratio of net values depends on it, and may not exist.
    has_ratios = not tables.is_priced(table) and not (table.value < 0).any()
    if not has_ratios or not (table.solver == "adaptive_priced").any():
        return pd.DataFrame()
    both = pd.concat([_first_of(table, SETS, "set"), _first_of(table, POLICIES, "policy")])
    if (sets := paired_rows(both, "set", "policy")).empty:
        return pd.DataFrame()

    def named(label: str, names: Sequence[str]) -> Callable[[pd.DataFrame], dict[str, Any]]:
        return lambda own: {label: ", ".join(n for n in names if (own["_solver"] == n).any())}

    keys = tables.problem_and_case_columns(table)
    least = table[table.solver == "best_set"][[*keys, "gap_soft_low"]]
    sets = sets.merge(least.rename(columns={"gap_soft_low": "_least"}), "left", keys)

    def gaps(own: pd.DataFrame) -> dict[str, Any]:
        is_best = own["_solver"] == "best_set"
        return {
            "gap_at_least": _mean(own["_least"].fillna(1.0)),
            "gap_at_most": _mean(own.gap_soft_high),
            "hard_gap": _mean(own.gap_hard.where(is_best)),
        }

    by = ["problem", "n"]
    cases = _loss(both, "set", "policy", [*by, *tables.case_columns(table)])
    parts = [
        _described(paired_rows(both, "policy", "set"), by, named("policy", POLICIES)),
        _loss(both, "set", "policy", by)[[*by, "cases", *FACTOR]],
        cases.groupby(by, as_index=False).agg(largest=("factor", "max")),
        _described(sets, by, gaps),
    ]
    whole = _described(sets, by, named("set", SETS))
    for part in parts:
        whole = whole.merge(part, on=by)
    return whole


def rounding(table: pd.DataFrame, by: Sequence[str] = ("problem", "n")) -> pd.DataFrame:
    """`lp_rounding` against a greedy set that spends as much, and against one that spends C."""
    if (rows := paired_rows(table, "lp_rounding", "greedy_at_lp_spend")).empty:
        return pd.DataFrame()

    def spends(own: pd.DataFrame) -> dict[str, Any]:
        spend = own.spend / own.budget.where(own.budget > 0)
        idle = int((own.probes == "[]").sum())
        return {"mean_spend": spend.mean(), "most_spend": spend.max(), "probes_nothing": idle}

    keys, at_budget = list(by), [f"{name}_at_budget" for name in FACTOR]
    equal = _loss(table, "lp_rounding", "greedy_at_lp_spend", keys)
    whole = _described(rows, keys, spends).merge(equal[[*keys, "cases", "wins", "losses", *FACTOR]])
    if not (table.solver == "greedy").any():
        return whole.assign(**dict.fromkeys(at_budget, np.nan))
    at_c = _loss(table, "lp_rounding", "greedy", keys)[[*keys, *FACTOR]]
    return whole.merge(at_c.set_axis([*keys, *at_budget], axis=1), how="left")


def with_baseline(table: pd.DataFrame, baseline: str | None) -> tuple[str, pd.DataFrame]:
    """Every solver against the baseline. With none, every plug-in against a solver of ours."""
    done = table[table.status == "ok"]
    names = in_ladder_order(done.solver)
    rivals = [name for name in (*BASELINES, *names) if name in names and is_ours(name)]
    rival = baseline or next(iter(rivals + names), "")
    compared = [name for name in names if name != rival and (baseline or not is_ours(name))]
    if rival not in names or not compared:
        return rival, pd.DataFrame()
    whole = pd.concat(compare(table, name, rival).assign(solver=name) for name in compared)
    spent = tables.spends_in_budgets(done).rename("most spend / C")
    whole = whole.join(spent.groupby([done.problem, done.solver]).max(), ["problem", "solver"])
    whole = whole.iloc[
        np.argsort(pd.Index(table.problem.unique()).get_indexer(whole.problem), kind="stable")
    ]
    columns = list(dict.fromkeys(["problem", "solver", *whole.columns]))
    return rival, whole[columns].dropna(axis=1, how="all").reset_index(drop=True)
