"""Panels and labels that all figures of a results table share.

Hollow markers and dashes mean that a solver had more than the optimum did: more budget, one that
need hold only on average, or 2K medians. Its label then says which.
"""

from typing import Any

import numpy as np
import pandas as pd

from probegap.report import style
from probegap.report.words import number

MOST_PANELS = 12


def advantage_of(solver: str, rows: pd.DataFrame) -> str:
    most = rows["_over"].max()
    amount = f"{most:.3g}C" if np.isfinite(most) else f"{rows.spend.max():.3g} at C = 0"
    notes = [f"spends {'up to ' * (len(rows) > 1)}{amount}"] if most else []
    on_average = "_on_average" in rows.columns and rows["_on_average"].any() and not most
    notes += ["soft budget"] * bool(on_average) + ["2K medians"] * (solver == "lp_rounding_2k")
    return ", ".join(notes)


def label_of(solver: str, rows: pd.DataFrame, joint: str = " ") -> str:
    advantage = advantage_of(solver, rows)
    return style.text(solver) + (f"{joint}({advantage})" if advantage else "")


def marks_of(look: dict[str, Any], solver: str, rows: pd.DataFrame) -> dict[str, Any]:
    return look | ({"markerfacecolor": "white"} if advantage_of(solver, rows) else {})


def facets_of(
    rows: pd.DataFrame, by: list[str]
) -> tuple[list[tuple[str, pd.DataFrame]], list[str]]:
    """A panel for each combination of as many of these columns as fit, and the columns pooled."""
    kept = ["problem"]
    for name in by:
        if name not in kept and rows.groupby([*kept, name], dropna=False).ngroups <= MOST_PANELS:
            kept.append(name)

    def title(values: tuple[Any, ...]) -> str:
        parts = [
            (name, value) for name, value in zip(kept, values, strict=True) if not pd.isna(value)
        ]
        words = [
            value
            if name in ("problem", "generator")
            else f"{name} = {value if isinstance(value, str) else number(value)}"
            for name, value in parts
        ]
        return style.text(", ".join(words))

    groups = [(title(values), own) for values, own in rows.groupby(kept, dropna=False)]
    return groups, [name for name in by if name not in kept]
