"""What the ledger of claims shows, in sentences and tables. All of it comes from claims.csv."""

import json
import math
from typing import Any

import pandas as pd

from probegap.report import tables
from probegap.report.words import listing, number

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
    "4.3": ("k-median", "LP rounding", "5C"),
    "4.4": ("k-median, 2K medians", "LP rounding", "5C"),
    "D.5": ("Spanning tree", "LP rounding", "4C"),
    "D-steiner": ("Steiner tree", "LP rounding", "4C"),
    "D-tour": ("Tour", "LP rounding", "4C"),
    "E.1": ("Makespan", "LP rounding", "4C"),
}
NO_CONSTANT = "E.1"
OURS = {
    "4.5-repaired": "4.5-repaired, on a repaired instance",
    "A.1-adaptive": "A.1-adaptive, narrowed to a hard budget",
}
_LATER_COLUMNS = {"control_worst": math.nan, "factor_printed": math.nan, "factor_proof": math.nan}


def completed(claims: pd.DataFrame) -> pd.DataFrame:
    """A ledger from an earlier release lacks some columns."""
    missing = {k: v for k, v in (_LATER_COLUMNS | {"solver": ""}).items() if k not in claims}
    whole = claims.assign(claim=claims.claim.astype(str), **missing)
    if "origin" not in whole:
        whole["origin"] = whole.claim.isin(list(OURS)).map({True: "ours", False: "paper"})
    return whole.assign(solver=whole.solver.astype(object).fillna("").astype(str))


def factors(claims: pd.DataFrame) -> pd.DataFrame:
    """Each theorem's proven factor beside the worst measured, and the instance that shows it."""
    rows, found = completed(claims).set_index("claim"), []
    for name in (name for name in THEOREMS if name in rows.index):
        row: Any = rows.loc[name]
        problem, policy, spends = THEOREMS[name]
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
    lines = []
    if (theirs := claims.origin == "paper").any():
        count = f"{(holding & theirs).sum()} of the paper's {theirs.sum()} claims"
        lines.append(f"{count} hold on every instance tried.")
    if len(ours := claims[~theirs]):
        names = "; ".join(OURS.get(name, name) for name in ours.claim)
        lines.append(f"{(holding & ~theirs).sum()} of our own {len(ours)} hold ({names}).")
    if judged := list(claims.claim[claims.solver != ""]):
        lines.append(f"{claims.solver.max()} takes the paper's place in {listing(judged)}.")
    if blind := list(claims.claim[holding & controlled & ~(claims.control_worst > claims.bound)]):
        lines.append(f"That shows nothing for {listing(blind)}, where the control passes too.")
    elif (holding & controlled).any():
        lines.append(
            "For each claim that holds, the same check rejects a control: a wrong algorithm, or "
            "the same instances with an assumption dropped."
        )
    return lines


def failures(claims: pd.DataFrame) -> list[str]:
    return [
        f"{row.claim} fails, with a ratio of {number(row.worst, 4)} against a "
        f"bound of {number(row.bound, 4)}. {row.statement}."
        for row in tables.records(claims[claims.verdict == "fails"])
    ]


def factor_range(claims: pd.DataFrame) -> list[str]:
    table = factors(claims)
    if table.empty or (stated := table[table.proven.notna()]).empty:
        return []
    least, most = (number(end, 3) for end in (stated.proven.min(), stated.proven.max()))
    proven = f"a factor of {most}" if least == most else f"factors from {least} to {most}"
    return [
        f"Against an adaptive optimum with a soft budget, the paper proves {proven}. The largest "
        f"measured here is {number(stated.measured.max(), 4)}."
    ]


def rounding_note(claims: pd.DataFrame) -> list[str]:
    """Which algorithm rounded the k-median LP, where the ledger judges that."""
    rows = completed(claims)
    rows = rows[rows.claim.isin(["4.2", "4.3", "4.4"]) & (rows.solver == "")]
    if rows.empty:
        return []
    if rows.statement.str.contains("stand in").any():  # A ledger of an earlier release.
        return ["For k-median, a heuristic stood in for the rounding that the paper cites."]
    return [
        "For k-median, the 4-approximation with penalties is not the one that the paper cites, but "
        "a primal-dual one with the same proven factor."
    ]
