"""Summary tables for a paper. They need the booktabs package."""

from typing import Any

import pandas as pd

from probegap.report import tables
from probegap.report.words import number

_ESCAPES = str.maketrans(
    {
        **{char: f"\\{char}" for char in "&%$#_{}"},
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
        "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
        "*": "{*}", "\n": " ", "∞": r"$\infty$",
    }
)  # fmt: skip


def _cell(value: Any) -> str:
    return (number(value) if isinstance(value, float) else str(value)).translate(_ESCAPES)


def tabular(frame: pd.DataFrame) -> str:
    columns = "".join("r" if frame[name].dtype.kind in "fiu" else "l" for name in frame.columns)
    head, *body = (
        " & ".join(map(_cell, row)) + r" \\"
        for row in (tuple(frame.columns), *frame.itertuples(index=False))
    )
    return "\n".join(
        [
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            head,
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}",
            "",
        ]
    )


def to_latex(table: pd.DataFrame) -> str:
    """A tabular of each problem's and solver's geometric mean and worst gaps."""
    return tabular(tables.summary(table))


def claims_latex(claims: pd.DataFrame) -> str:
    columns = ["claim", "bound", "worst", "instances", "informative", "verdict", "control_worst"]
    return tabular(claims[[name for name in columns if name in claims]])
