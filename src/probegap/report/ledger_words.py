"""What the ledger of claims shows, in sentences and tables. All of it comes from claims.csv."""

import json
import math

import pandas as pd

from probegap.report.words import listing, number

STAND_IN = (
    "For k-median, primal-dual search and swaps stand in for the 4-approximation with penalties "
    "that the paper cites."
)
LIMITS = (
    "A claim that holds has no counterexample among these instances, and is not proven by them. "
    "Its control shows that the check can fail, but not that the bound is tight."
)
# Each theorem's problem, its policy, and what that may spend.
THEOREMS = {
    "2.4": ("Knapsack", "best set", "C"),
    "C.4": ("Random sizes", "best set", "C"),
    "2-headline": ("Knapsack", "greedy, unit costs", "C"),
    "C-headline": ("Random sizes", "greedy, unit costs", "C"),
    "3.4": ("Completion time", "LP rounding", "3C"),
    "4.3": ("k-median", "stand-in LP rounding", "5C"),
    "4.4": ("k-median, 2K medians", "stand-in LP rounding", "5C"),
    "D.5": ("Spanning tree", "LP rounding", "4C"),
    "D-steiner": ("Steiner tree", "LP rounding", "4C"),
    "D-tour": ("Tour", "LP rounding", "4C"),
    "E.1": ("Makespan", "LP rounding", "4C"),
}
NO_CONSTANT = "E.1"
_LATER_COLUMNS = {"control_worst": math.nan, "factor_printed": math.nan, "factor_proof": math.nan}


def completed(claims: pd.DataFrame) -> pd.DataFrame:
    """A ledger from an earlier release lacks some columns."""
    missing = {k: v for k, v in (_LATER_COLUMNS | {"solver": ""}).items() if k not in claims}
    whole = claims.assign(claim=claims.claim.astype(str), **missing)
    return whole.assign(solver=whole.solver.astype(object).fillna("").astype(str))


def factors(claims: pd.DataFrame) -> pd.DataFrame:
    """Each theorem's proven factor beside the worst measured, and the instance that shows it."""
    rows, found = completed(claims).set_index("claim"), []
    for name in (name for name in THEOREMS if name in rows.index):
        row, (problem, policy, spends) = rows.loc[name], THEOREMS[name]
        parameters = json.loads(row.get("parameters", "{}"))
        if not math.isnan(row.factor):
            found.append(
                {
                    "claim": name, "problem": problem, "policy": row.solver or policy,
                    "spends": spends, "proven": math.nan if name == NO_CONSTANT else row.bound,
                    "measured": row.factor, "printed": row.factor_printed,
                    "proof": row.factor_proof,
                    "witness": parameters.get("factor_witness", row.get("witness")),
                    "budget": parameters.get("factor_budget", row.get("budget")),
                }
            )  # fmt: skip
    return pd.DataFrame(found)


def verdicts(claims: pd.DataFrame) -> list[str]:
    claims = completed(claims)
    holding, controlled = claims.verdict == "holds", claims.control_worst.notna()
    lines = [f"{holding.sum()} of {len(claims)} claims hold on every instance tried."]
    if judged := list(claims.claim[claims.solver != ""]):
        lines.append(f"{claims.solver.max()} takes the paper's place in {listing(judged)}.")
    if blind := list(claims.claim[holding & controlled & ~(claims.control_worst > claims.bound)]):
        lines.append(f"That shows nothing for {listing(blind)}, where the control passes too.")
    elif (holding & controlled).any():
        lines.append(
            "For each of them, the same check rejects a control: a wrong algorithm, or the "
            "same instances with an assumption dropped."
        )
    return lines


def failures(claims: pd.DataFrame) -> list[str]:
    return [
        f"{row.claim} fails, with a ratio of {number(row.worst, 4)} against a "
        f"bound of {number(row.bound, 4)}. {row.statement}."
        for row in claims[claims.verdict == "fails"].itertuples()
    ]


def factor_range(claims: pd.DataFrame) -> list[str]:
    table = factors(claims)
    if table.empty or (stated := table[table.proven.notna()]).empty:
        return []
    return [
        f"The paper proves factors from {number(stated.proven.min(), 3)} to "
        f"{number(stated.proven.max(), 3)}. The largest measured here is "
        f"{number(stated.measured.max(), 4)}."
    ]
