"""Figures of the gaps in a results table."""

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
from probegap.report.run.facets import advantage_of, facets_of, label_of, marks_of
from probegap.report.words import optimum, under

LEAST_SPAN = 0.01
_ON_AVERAGE = ("mixed_set", "adaptive_priced", "best_order_soft", "adaptive_soft")
_AXIS_LABELS = {
    "budget": "Probing budget C",
    "price": "Price for each unit of probing cost",
    "noise": "Chance that a reading is pure noise",
    "n": "Number of items n",
    "tail": "Tail index (lower is heavier)",
}


def _gap_scale(every_axes: list[Axes], direction: str, gaps: list[float], in_shares: bool) -> None:
    """The panels share it. It spans at least 1%, so that rounding error does not fill it."""
    shown, first = (
        [gap for gap in gaps if (in_shares or gap > 0) and gap < np.inf] + [1.0],
        every_axes[0],
    )
    if max(shown) > 4 * min(shown) and not in_shares:
        getattr(first, f"set_{direction}scale")("log")
        style.plain_log(getattr(first, f"{direction}axis"), min(shown), max(shown))
    elif max(shown) < min(shown) + LEAST_SPAN:
        limits = min(shown) - LEAST_SPAN / 20, min(shown) + LEAST_SPAN * 1.05
        getattr(first, f"set_{direction}lim")(limits)
    for axes in every_axes:
        line = axes.axhline if direction == "y" else axes.axvline
        line(1, color=style.BLACK, linewidth=0.7, zorder=1)


def _with_gaps(
    table: pd.DataFrame, against: str | None, solvers: list[str] | None
) -> tuple[pd.DataFrame, str, list[str]]:
    rows = tables.usable(table)
    kind = tables.reference(rows, against)
    beats_hard = rows.gap_hard < 1 - 1e-9
    if in_shares := tables.needs_shares(rows, kind):
        rows, beats_hard = tables.with_shares_as_gaps(rows, kind), rows.share_hard > 1 + 1e-9
    rows = rows.assign(_in_shares=in_shares, _beats_hard=beats_hard)[
        rows[f"gap_{kind}_high"].notna()
    ]
    names = [name for name in solvers or tables.compared(rows, kind) if (rows.solver == name).any()]
    if not names:
        raise InputError("no gap to draw: measure a policy together with an optimum or a bound")
    # A table does not say what a plug-in promised, but beating the hard optimum shows it.
    on_average = rows.solver.isin(_ON_AVERAGE) | (
        (rows.method == "exact") & rows["_beats_hard"] & (rows.solver != "lp_rounding_2k")
    )
    rows = rows.assign(_on_average=on_average & (kind == "hard") & np.isfinite(rows.budget))
    return rows[rows.solver.isin(names)], kind, names


@style.styled
def plot_gap(
    table: pd.DataFrame,
    x: str = "budget",
    against: str | None = None,
    solvers: list[str] | None = None,
) -> Figure:
    """The mean gap against a column, with bands. Bars bracket it where the optimum is skipped.

    Where values are negative, shares of the optimum's gain stand in for gaps.
    """
    if x not in table.columns:
        raise unknown("column", x, table.columns)
    rows, kind, names = _with_gaps(table, against, solvers)
    in_shares = bool(rows["_in_shares"].any())
    rows = rows[rows[x].notna() & (rows[x] != np.inf)]
    if rows.empty:
        raise InputError(f"no gap to draw: {x} has no finite value")
    # A column that merely follows x, as n follows a construction's parameter, gets no panels.
    others = [
        name
        for name in tables.axes_of(rows)
        if rows.groupby(x)[name].nunique(dropna=False).max() > 1
    ]
    groups, pooled = facets_of(rows, others)
    figure, every_axes = style.panels(len(groups), shared="y")
    bracketed, drawn, looks = False, list[float](), style.looks_of(table.solver)
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        for place, solver in enumerate(names):
            points = list(own[own.solver == solver].groupby(x))
            if not points:
                continue
            where = np.array([at for at, _ in points])
            mean, low, high = np.array(
                [tables.gap_band(part, kind, in_shares) for _, part in points]
            ).T
            colour, known = looks[solver]["color"], np.isfinite(mean)
            dashed = bool(advantage_of(solver, rows[rows.solver == solver]))
            axes.plot(where[known], mean[known], color=colour, linestyle="--" if dashed else "-")
            axes.fill_between(
                where[known], low[known], high[known], color=colour, alpha=0.15, linewidth=0
            )
            for (_, part), at, value in zip(points, where, mean, strict=True):
                size = 7 - 3 * place / len(names)  # Earlier marks show from under later ones.
                axes.plot([at], [value], markersize=size, **marks_of(looks[solver], solver, part))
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
        _x_scale(axes, own[x])
        axes.set(title=title, xlabel=_AXIS_LABELS.get(x, style.text(x)))
    _gap_scale(every_axes, "y", drawn, in_shares)
    figure.supylabel(
        f"{'Share of the gain' if in_shares else 'Gap'} {under(kind, tables.has_budget(rows))}\n"
        f"(against adaptive_{kind}; 1 = no loss)",
        fontsize=9,
    )
    handles: list[Any] = [
        Line2D(
            [],
            [],
            label=label_of(s, rows[rows.solver == s]),
            linestyle="--" if advantage_of(s, rows[rows.solver == s]) else "-",
            **marks_of(looks[s], s, rows[rows.solver == s]),
        )
        for s in names
    ]
    over = f", pooled over {style.text(', '.join(pooled))}" if pooled else ""
    handles.append(
        Patch(
            color=style.GREY,
            alpha=0.25,
            label=f"95% band of the {'geometric ' * (not in_shares)}mean{over}",
        )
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
    if values.min() > 0 and values.max() >= 20 * values.min():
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
    groups, _ = facets_of(rows, [name for name in ("generator",) if name in tables.axes_of(rows)])
    figure, every_axes = style.panels(len(groups), 4.0, 0.5 + 0.4 * len(names), shared="x")
    drawn, looks = list[float](), style.looks_of(table.solver)
    rng, best = stream(0, "jitter"), optimum(f"adaptive_{kind}")
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        labels = []
        for level, solver in enumerate(name for name in names if (own.solver == name).any()):
            part = own[own.solver == solver]
            gaps, low, high = (part[f"gap_{kind}{end}"].to_numpy() for end in ("", "_low", "_high"))
            finite, colour = np.isfinite(gaps), looks[solver]["color"]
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
                ((part["_over"] > 0) | part["_on_average"]).to_numpy()
                | (solver == "lp_rounding_2k"),
                len(gaps) < 20,
            )
            for chosen, fill in ((finite & ~unfair, colour), (finite & unfair, "white")):
                axes.plot(
                    gaps[chosen],
                    heights[chosen],
                    linestyle="",
                    markersize=5 if few else 4,
                    alpha=1 if few else 0.65,
                    markerfacecolor=fill,
                    rasterized=len(gaps) > 500,
                    **looks[solver],
                )
            ranged = (low < high) & np.isfinite(high) & (np.isnan(gaps) | few)
            axes.hlines(heights[ranged], low[ranged], high[ranged], colour, alpha=0.6)
            infinite = int((np.isinf(gaps) | (np.isnan(gaps) & np.isinf(high))).sum())
            labels.append(
                label_of(solver, part, "\n") + (f"\n({infinite} unbounded)" if infinite else "")
            )
            drawn += [*gaps, *low[ranged], *high[ranged]]
        axes.set_yticks(range(len(labels)), labels, fontsize=8)
        axes.set(title=title, ylim=(len(labels) - 0.5, -0.5))
    against = best if tables.has_budget(rows) else "the optimum (no budget)"
    in_shares = bool(rows["_in_shares"].any())
    figure.supxlabel(
        f"{'Share of the gain of' if in_shares else 'Gap against'} {against}", fontsize=9
    )
    _gap_scale(every_axes, "x", drawn, in_shares)
    return figure
