"""Value against real spend, where policies with different budgets can be compared fairly."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from probegap.model.errors import InputError
from probegap.report import style, tables
from probegap.report.run.facets import facets_of
from probegap.report.words import in_unit, number
from probegap.solvers.ladder import in_ladder_order

_BUDGETS = ("budget_share", "budget")
_OPTIMUM = style.GREEN


def _panels(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Values of unlike instances are never averaged: a column without panels keeps one value."""
    groups, pooled = facets_of(rows, [n for n in tables.axes_of(rows) if n not in _BUDGETS])
    for title, own in groups:
        for name in pooled:
            if own[name].nunique() > 1:
                last = own[name].max()
                own = own[own[name] == last]
                title += style.text(f", {name} = {last if isinstance(last, str) else number(last)}")
        yield title, own


def _means_by_budget(rows: pd.DataFrame, columns: list[str], cases: pd.Series) -> pd.DataFrame:
    """A mean over only some of a budget's cases would not compare with the others."""
    groups = rows.dropna(subset=columns).groupby("_level")
    whole = groups["_case"].nunique().eq(cases)
    return groups[columns].mean().loc[whole.index[whole]]


def _draw_optimum(axes: Axes, rows: pd.DataFrame, cases: pd.Series) -> set[str]:
    """Returns which of a curve and a band it drew."""
    ends = tables.soft_optimum_ends(rows).assign(
        _level=rows["_level"], _case=rows["_case"], budget=rows.budget
    )
    ends = ends.groupby("_case", as_index=False).agg(
        "max" if rows.sense.iloc[0] == "max" else "min"
    )
    band = _means_by_budget(ends, ["budget", "reached", "bound"], cases)
    exact = _means_by_budget(rows[rows.solver == "adaptive_soft"], ["budget", "value"], cases)
    bracketed = band.drop(exact.index, errors="ignore")
    if len(exact):
        axes.plot(exact.budget, exact.value, color=_OPTIMUM, marker="_", markersize=14, linewidth=2)
    if len(bracketed):
        axes.fill_between(
            band.budget, band.reached, band.bound, color=_OPTIMUM, alpha=0.25, linewidth=0
        )
        # A band over a single budget has no area, and a narrow one would vanish.
        for at, *span in bracketed.itertuples(index=False):
            axes.plot(
                [at, at], span, color=_OPTIMUM, alpha=0.4, linewidth=12, solid_capstyle="butt"
            )
            axes.plot([at, at], span, "_", color=_OPTIMUM, markersize=12)
    return {name for name, part in (("curve", exact), ("band", bracketed)) if len(part)}


@style.styled
def plot_frontier(table: pd.DataFrame) -> Figure:
    """Each policy's value at what it really spends, and the soft optimum at each budget.

    The optimum is a curve where it is exact and a band where it is bracketed. Several instances
    give their mean.
    """
    rows = tables.usable(table)
    if (rows := rows[rows.budget < np.inf]).empty:
        raise InputError("no frontier to draw: the optimum stands at its budget, and there is none")
    policies = in_ladder_order(rows.solver[rows.spend.notna() & (rows.solver != "adaptive_soft")])
    level = rows[next(n for n in _BUDGETS if n in rows.columns and rows[n].notna().all())]
    rows = rows.assign(
        _level=level, _case=rows.groupby(tables.case_columns(rows), dropna=False).ngroup()
    )
    if rows.spend.isna().all():
        raise InputError("no frontier to draw: measure a policy, and not only bounds")
    panels, drawn = list(_panels(rows)), set[str]()
    looks = style.looks_of(table.solver)
    figure, every_axes = style.panels(len(panels), 3.6, 2.9)
    for axes, (title, own) in zip(every_axes, panels, strict=True):
        cases = own.groupby("_level")["_case"].nunique()
        drawn |= _draw_optimum(axes, own, cases)
        for place, solver in enumerate(policies):
            columns = ["spend", "value", "ci_low", "ci_high"]
            points = _means_by_budget(own[own.solver == solver], columns, cases)
            if len(points):
                size = 9 - 5 * place / len(policies)  # Earlier marks show from under later ones.
                look = looks[solver]
                axes.plot(
                    points.spend, points.value, ":", markersize=size, label=_label(solver), **look
                )
                axes.vlines(points.spend, points.ci_low, points.ci_high, look["color"], linewidth=1)
                drawn.add(solver)
        what = "Expected objective" if cases.max() == 1 else f"Mean of {cases.max():,} instances"
        what = style.text(in_unit(what, tables.unit_of(own)))
        better = "higher" if own.sense.iloc[0] == "max" else "lower"
        axes.set(
            title=title, xlabel="Expected spend on probes", ylabel=f"{what}\n({better} is better)"
        )
    figure.legend(
        handles=_legend({name: looks[name] for name in policies if name in drawn}, drawn),
        loc="outside lower center",
        ncols=3 if figure.get_figwidth() < 9 else 5,
    )
    return figure


def _label(solver: str) -> str:
    return style.text(solver) + " (2K medians)" * (solver == "lp_rounding_2k")


def _legend(looks: dict[str, Any], optimum: set[str]) -> list[Any]:
    handles: list[Any] = [
        Line2D([], [], label=_label(name), linestyle=":", **look) for name, look in looks.items()
    ]
    if "curve" in optimum:
        handles.append(Line2D([], [], color=_OPTIMUM, linewidth=2, label="adaptive_soft, exact"))
    if "band" in optimum:
        handles.append(Patch(label="adaptive_soft, bracketed", color=_OPTIMUM, alpha=0.4))
    return handles
