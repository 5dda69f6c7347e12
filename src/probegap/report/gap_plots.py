"""Figures of a results table. Each function returns a matplotlib Figure.

Hollow markers and dashes mean that a solver had more than the optimum did: more budget, or 2K
medians. Its label then says how much.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from probegap.model.errors import InputError, unknown
from probegap.model.seeds import stream
from probegap.report import style, tables
from probegap.report.words import interval, number
from probegap.solvers.ladder import in_ladder_order

MOST_PANELS = 12
_AXIS_LABELS = {
    "budget": "Probing budget C",
    "n": "Number of items n",
    "tail": "Tail index (lower is heavier)",
}


def _advantage(solver: str, rows: pd.DataFrame) -> str:
    most = rows["_over"].max()
    amount = f"{most:.3g}C" if np.isfinite(most) else f"{rows.spend.max():.3g} at C = 0"
    notes = [f"spends {'up to ' * (len(rows) > 1)}{amount}"] if most else []
    return ", ".join(notes + ["2K medians"] * (solver == "lp_rounding_2k"))


def _label(solver: str, rows: pd.DataFrame, joint: str = " ") -> str:
    advantage = _advantage(solver, rows)
    return style.text(solver) + (f"{joint}({advantage})" if advantage else "")


def _marks(solver: str, rows: pd.DataFrame) -> dict[str, Any]:
    return style.look(solver) | ({"markerfacecolor": "white"} if _advantage(solver, rows) else {})


def _facets(rows: pd.DataFrame, by: list[str]) -> tuple[list[tuple[str, pd.DataFrame]], list[str]]:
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


def _gap_scale(axes: Axes, direction: str, gaps: list[float]) -> None:
    shown = [gap for gap in gaps if 0 < gap < np.inf] + [1.0]
    if max(shown) > 4 * min(shown):
        getattr(axes, f"set_{direction}scale")("log")
        style.plain_log(getattr(axes, f"{direction}axis"), min(shown), max(shown))
    (axes.axhline if direction == "y" else axes.axvline)(
        1, color=style.BLACK, linewidth=0.7, zorder=1
    )


def _with_gaps(
    table: pd.DataFrame, against: str | None, solvers: list[str] | None
) -> tuple[pd.DataFrame, str, list[str]]:
    rows = tables.usable(table)
    kind = tables.reference(rows, against)
    rows = rows[rows[f"gap_{kind}_high"].notna()]
    names = [name for name in solvers or tables.compared(rows, kind) if (rows.solver == name).any()]
    if not names:
        raise InputError("no gap to draw: measure a policy together with an optimum or a bound")
    return rows[rows.solver.isin(names)], kind, names


@style.styled
def plot_gap(
    table: pd.DataFrame,
    x: str = "budget",
    against: str | None = None,
    solvers: list[str] | None = None,
) -> Figure:
    """The mean gap against a column, with bands. Bars bracket it where the optimum is skipped."""
    if x not in table.columns:
        raise unknown("column", x, table.columns)
    rows, kind, names = _with_gaps(table, against, solvers)
    rows = rows[rows[x].notna()]
    # A column that merely follows x, as n follows a construction's parameter, gets no panels.
    others = [
        name
        for name in tables.axes_of(rows)
        if rows.groupby(x)[name].nunique(dropna=False).max() > 1
    ]
    groups, pooled = _facets(rows, others)
    figure, every_axes = style.panels(len(groups))
    bracketed = False
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        drawn: list[float] = []
        for place, solver in enumerate(names):
            points = list(own[own.solver == solver].groupby(x))
            if not points:
                continue
            where = np.array([at for at, _ in points])
            mean, low, high = np.array([tables.gap_band(part, kind) for _, part in points]).T
            colour, known = style.look(solver)["color"], np.isfinite(mean)
            dashed = bool(_advantage(solver, rows[rows.solver == solver]))
            axes.plot(where[known], mean[known], color=colour, linestyle="--" if dashed else "-")
            axes.fill_between(
                where[known], low[known], high[known], color=colour, alpha=0.15, linewidth=0
            )
            for (at, part), value in zip(points, mean, strict=True):
                axes.plot([at], [value], linestyle="", **_marks(solver, part))
            open_ended = np.isnan(mean) & np.isfinite(high)
            if open_ended.any():
                bracketed = True
                aside = offset_copy(
                    axes.transData, figure, 4 * (place - (len(names) - 1) / 2), units="points"
                )
                axes.vlines(
                    where[open_ended],
                    low[open_ended],
                    high[open_ended],
                    colour,
                    linewidth=3,
                    alpha=0.7,
                    transform=aside,
                )
                axes.plot(
                    np.tile(where[open_ended], 2), np.append(low[open_ended], high[open_ended]), " "
                )
            drawn += [*mean, *low, *high]
        _gap_scale(axes, "y", drawn)
        _x_scale(axes, own[x])
        axes.set(title=title, xlabel=_AXIS_LABELS.get(x, style.text(x)))
    figure.supylabel(f"Gap against adaptive_{kind} (1 = no loss)", fontsize=9)
    handles: list[Any] = [
        Line2D(
            [],
            [],
            label=_label(s, rows[rows.solver == s]),
            linestyle="--" if _advantage(s, rows[rows.solver == s]) else "-",
            **_marks(s, rows[rows.solver == s]),
        )
        for s in names
    ]
    over = f", pooled over {style.text(', '.join(pooled))}" if pooled else ""
    handles.append(
        Patch(color=style.GREY, alpha=0.25, label=f"95% band of the geometric mean{over}")
    )
    if bracketed:
        handles.append(
            Line2D(
                [], [], color=style.GREY, linewidth=3, label="bar: optimum skipped, gap bracketed"
            )
        )
    figure.legend(
        handles=handles, loc="outside lower center", ncols=2 if figure.get_figwidth() < 9 else 3
    )
    return figure


def _x_scale(axes: Axes, values: pd.Series) -> None:
    if values.dtype.kind not in "fiu":
        return
    if values.min() > 0 and values.max() > 20 * values.min():
        axes.set_xscale("log")
        style.plain_log(axes.xaxis, values.min(), values.max() * 10)
    elif (values % 1 == 0).all():
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


@style.styled
def plot_spread(
    table: pd.DataFrame, against: str | None = None, solvers: list[str] | None = None
) -> Figure:
    """Every case's gap as a dot, over a box of the quartiles. A bracketed gap is a line."""
    rows, kind, names = _with_gaps(table, against, solvers)
    groups, _ = _facets(rows, [name for name in ("generator",) if name in tables.axes_of(rows)])
    figure, every_axes = style.panels(len(groups), 4.0, 0.5 + 0.4 * len(names))
    rng = stream(0, "jitter")
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        labels, drawn = [], []
        for level, solver in enumerate(name for name in names if (own.solver == name).any()):
            part = own[own.solver == solver]
            gaps, low, high = (part[f"gap_{kind}{end}"].to_numpy() for end in ("", "_low", "_high"))
            finite, colour = np.isfinite(gaps), style.look(solver)["color"]
            if finite.sum() > 4:
                box = {"color": style.BLACK, "linewidth": 0.8}
                axes.boxplot(
                    gaps[finite],
                    positions=[level],
                    orientation="horizontal",
                    widths=0.6,
                    showfliers=False,
                    manage_ticks=False,
                    medianprops=box,
                    boxprops=box,
                    whiskerprops=box,
                    zorder=3,
                )
            heights = level + rng.uniform(-0.25, 0.25, len(gaps)) * (len(gaps) > 1)
            unfair, few = (
                (part["_over"] > 0).to_numpy() | (solver == "lp_rounding_2k"),
                len(gaps) < 20,
            )
            for chosen, fill in ((finite & ~unfair, colour), (finite & unfair, "white")):
                axes.plot(
                    gaps[chosen],
                    heights[chosen],
                    linestyle="",
                    markersize=5 if few else 3,
                    alpha=1 if few else 0.5,
                    markerfacecolor=fill,
                    rasterized=len(gaps) > 500,
                    **style.look(solver),
                )
            ranged = (low < high) & np.isfinite(high) & (np.isnan(gaps) | few)
            axes.hlines(heights[ranged], low[ranged], high[ranged], colour, alpha=0.6)
            infinite = int((np.isinf(gaps) | (np.isnan(gaps) & np.isinf(high))).sum())
            labels.append(
                _label(solver, part, "\n") + (f"\n({infinite} unbounded)" if infinite else "")
            )
            drawn += [*gaps, *low[ranged], *high[ranged]]
        _gap_scale(axes, "x", drawn)
        axes.set_yticks(range(len(labels)), labels, fontsize=8)
        axes.set(title=title, xlabel=f"Gap against adaptive_{kind}", ylim=(len(labels) - 0.5, -0.5))
    return figure


def _shares_of_gain(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Values on a scale that can be averaged over cases, by case and solver."""
    cases = rows.groupby(tables.case_columns(rows), dropna=False).ngroup()
    values = rows.pivot_table("value", cases, "solver")
    if {"none", "full_information"} <= set(values.columns):
        gain = values.full_information - values.none
        worthwhile = gain.abs() > 1e-9 * values.full_information.abs()
        if worthwhile.any():
            shares = values.sub(values.none, axis=0).div(gain, axis=0)[worthwhile]
            return 100 * shares, "Share of the gain of full information (%)"
    base = max(reversed(in_ladder_order(values.columns)), key=lambda name: (values[name] > 0).sum())
    return values.div(
        values[base].where(values[base] > 0), axis=0
    ), f"Value relative to {style.text(base)}"


@style.styled
def plot_ladder(table: pd.DataFrame) -> Figure:
    """What each solver reaches, from probing nothing to probing everything."""
    rows = tables.usable(table)
    groups, _ = _facets(rows, [])
    figure, every_axes = style.panels(len(groups), 4.0, 0.3 + 0.34 * rows.solver.nunique())
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        names, labels = in_ladder_order(own.solver), []
        single = len(own) == len(names)
        if single:
            better = {"max": " (higher is better)", "min": " (lower is better)"}[own.sense.iloc[0]]
            title, xlabel = (
                f"{title}: {style.text(own.instance.iloc[0], 40)}, C = {own.budget.iloc[0]:g}",
                f"Expected objective{better}",
            )
        else:
            shares, xlabel = _shares_of_gain(own)
            names = [name for name in names if name != "lp_bound" or len(names) == 1]
        for level, solver in enumerate(names):
            part = own[own.solver == solver]
            labels.append(_label(solver, part, "\n"))
            if single:
                value, low, high = part[["value", "ci_low", "ci_high"]].iloc[0]
                axes.annotate(
                    interval(value, low, high),
                    (high, level),
                    (7, 0),
                    textcoords="offset points",
                    va="center",
                    fontsize=8,
                )
            else:
                known = shares[solver].dropna()
                value, error = known.mean(), 1.96 * known.sem() if len(known) > 1 else 0.0
                low, high = value - error, value + error
                if len(known) < len(shares):
                    labels[-1] += f"\n({len(known)} of {len(shares)} cases)"
            axes.plot([low, high], [level, level], color=style.look(solver)["color"])
            axes.plot([value], [level], markersize=7, **_marks(solver, part))
        if single:
            left, right = axes.get_xlim()
            axes.set_xlim(
                left, right + (0.45 if (own.ci_low < own.ci_high).any() else 0.15) * (right - left)
            )
        axes.set_yticks(range(len(names)), labels, fontsize=8)
        axes.set(title=title, xlabel=xlabel, ylim=(len(names) - 0.5, -0.5))
    return figure


@style.styled
def plot_rounds(table: pd.DataFrame) -> Figure:
    """Value against rounds of probing, from best_set, two_rounds, rounds_N and adaptive_hard."""
    rows = tables.usable(table)
    named = {"best_set": 1, "two_rounds": 2, "adaptive_hard": np.inf}
    rounds = rows.solver.map(named).fillna(
        pd.to_numeric(rows.solver.str.extract(r"^rounds_(\d+)$")[0])
    )
    rows = rows.assign(_rounds=rounds).dropna(subset="_rounds")
    if rows["_rounds"].nunique() < 2:
        raise InputError("measure at least two of best_set, two_rounds, rounds_N and adaptive_hard")
    groups, _ = _facets(rows, tables.axes_of(rows))
    figure, every_axes = style.panels(len(groups))
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        cases = own.groupby(tables.case_columns(own), dropna=False).ngroup()
        means = own.pivot_table("value", cases, "_rounds").dropna().mean()
        ticks = ["no limit" if np.isinf(count) else f"{count:g}" for count in means.index]
        axes.plot(ticks, means.to_numpy(), **style.look("best_set"))
        ylabel = "Expected objective" + (", mean over cases" if cases.nunique() > 1 else "")
        axes.set(title=title, xlabel="Rounds of parallel probes", ylabel=ylabel)
    return figure
