"""Figures that set measurements beside the paper's theorems."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from probegap.model.errors import InputError
from probegap.report import ledger_words, style
from probegap.report.words import number

# Upper bounds that cover the same two policies as a record does, by problem, variant and optimum.
PROVEN = {
    ("max_element", "selection=probed", "best_set", "adaptive_hard"): math.e / (math.e - 1),
    ("max_element", "selection=probed", "best_set", "adaptive_soft"): 12,
    ("max_element", "", "best_set", "adaptive_soft"): 13,
    ("knapsack", "", "best_set", "adaptive_soft"): 25,
    ("knapsack_sizes", "selection=probed", "best_set", "adaptive_soft"): 52,
    ("knapsack_sizes", "", "best_set", "adaptive_soft"): 53,
    ("completion_time", "", "lp_rounding", "adaptive_soft"): 8,
    ("k_median", "", "lp_rounding", "adaptive_soft"): 29,
    ("spanning_tree", "", "lp_rounding", "adaptive_soft"): 11,
}


def proven_bound(problem: str, variant: str, solver: str, against: str) -> float:
    """A bound against the soft optimum holds against the hard one too."""
    soft = PROVEN.get((problem, variant, solver, "adaptive_soft"), math.nan)
    return (
        math.nan if against == "best_set" else PROVEN.get((problem, variant, solver, against), soft)
    )


def _paired_bars(
    axes: Axes, labels: list[str], proven: list[float], measured: list[float], name: str
) -> None:
    levels = np.arange(len(labels))
    left = min(1.0, *measured) * 0.9
    for values, shift, colour, label in (
        (proven, -0.19, "#BBBBBB", "proven factor"),
        (measured, 0.19, style.BLUE, name),
    ):
        axes.barh(levels + shift, np.array(values) - left, 0.36, left, color=colour, label=label)
        for level, value in zip(levels, values, strict=True):
            words = "no constant stated" if math.isnan(value) else number(value, 4)
            axes.annotate(
                words,
                (left if math.isnan(value) else value, level + shift),
                (3, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
            )
    right = 1.5 * np.nanmax([*proven, *measured])
    axes.set(xscale="log", xlim=(left, right), ylim=(len(labels) - 0.5, -0.5))
    style.plain_log(axes.xaxis, left, right)
    axes.set_yticks(levels, labels, fontsize=8)
    axes.grid(False, axis="y")


@style.styled
def plot_claims(claims: pd.DataFrame) -> Figure:
    """From the table of claims.csv: each theorem's proven factor beside the worst one measured."""
    rows = ledger_words.factors(claims)
    if rows.empty:
        raise InputError(f"the table has none of the claims {', '.join(ledger_words.THEOREMS)}")
    figure = Figure((6.8, 1.0 + 0.45 * len(rows)), layout="constrained")
    axes = figure.add_subplot()
    labels = [
        f"{row.problem} ({row.claim})\n{style.text(str(row.policy))}, at {row.spends}"
        for row in rows.itertuples()
    ]
    _paired_bars(axes, labels, list(rows.proven), list(rows.measured), "worst measured")
    axes.set_xlabel("Loss against the adaptive optimum, which spends C on average (1 = no loss)")
    figure.legend(loc="outside upper center", ncols=2)
    return figure


@style.styled
def plot_ledger(claims: pd.DataFrame) -> Figure:
    claims, farthest = ledger_words.completed(claims), 1e3
    figure = Figure((6.8, 1.3 + 0.2 * len(claims)), layout="constrained")
    axes = figure.add_subplot()
    shares, controls = (
        (claims[column] / claims.bound).clip(1 / farthest, farthest).to_numpy()
        for column in ("worst", "control_worst")
    )
    for verdict, colour, marker in (("holds", style.BLUE, "o"), ("fails", style.VERMILION, "X")):
        chosen = np.flatnonzero(claims.verdict == verdict)
        axes.plot(shares[chosen], chosen, marker, color=colour, markersize=6, label=verdict)
    if not np.isnan(controls).all():
        levels = range(len(claims))
        axes.plot(controls, levels, "D", color=style.GREY, fillstyle="none", label="its control")
    axes.axvline(1, color=style.BLACK, linewidth=0.7)
    axes.set(
        xscale="log",
        xlabel=f"Worst ratio measured, over its bound (drawn at {farthest:,.0f} if beyond)",
        ylabel="Claim",
        ylim=(len(claims) - 0.5, -0.5),
    )
    style.plain_log(axes.xaxis, 1 / farthest, farthest)
    axes.set_yticks(range(len(claims)), list(claims.claim), fontsize=8)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


@style.styled
def plot_lower_bound(growth: pd.DataFrame) -> Figure:
    figure, (left, right) = style.panels(2, 3.8, 2.4)
    equal = growth[growth.set_budget == growth.budget]
    for (form, own), colour, marker in zip(
        equal.groupby("form"), (style.VERMILION, style.BLUE), "so", strict=False
    ):
        left.plot(own.t, own.gap, marker=marker, color=colour, label=f"{form} instance")
    pairs = np.sort(equal.t.unique())
    left.plot(pairs, pairs**2 / 4, ":", color=style.BLACK, label="t²/4, as claimed")
    left.set(xlabel="Pairs t", title=f"At equal budget C, r = {growth.r.iloc[0]}")
    for index, (t, _) in enumerate(growth[growth.set_budget > growth.budget].groupby("t")):
        own = growth[(growth.t == t) & (growth.form == "repaired")]
        right.plot(
            own.set_budget / own.budget,
            own.gap,
            marker="osD"[index % 3],
            markersize=3,
            color=style.PALETTE[index],
            label=f"t = {t}",
        )
    right.set(
        xlabel="The set's budget, in multiples of C", title="Repaired, with more budget for the set"
    )
    for axes in (left, right):
        axes.set(xscale="log", yscale="log", ylabel="Gap of best_set against adaptive_soft")
        style.plain_log(axes.xaxis, 1, 256)
        style.plain_log(axes.yaxis, 1, 1e5)
        axes.legend()
    return figure


@style.styled
def plot_records(records: pd.DataFrame) -> Figure:
    """From tables of records: the largest gaps by size, and beside the proven bounds."""
    rows = records.fillna({"variant": "", "family": ""})
    rows = rows.assign(
        name=(rows.problem + " " + rows.variant.str.removeprefix("selection=")).str.strip()
    )
    searched, families = rows[rows.family == ""], rows[rows.family.str.contains("scale=")]
    by_size = list(searched[searched.solver == "best_set"].groupby("against"))
    best = searched.groupby(
        ["problem", "variant", "solver", "against", "name"], as_index=False
    ).gap.max()
    best["proven"] = [
        proven_bound(*key)
        for key in best[["problem", "variant", "solver", "against"]].itertuples(index=False)
    ]
    best = best[best.proven.notna() & ((best.against == "adaptive_soft") | (best.proven < 2))]
    others = searched[searched.solver != "best_set"] if not by_size and best.empty else searched[:0]
    by_size += list(others.groupby("against"))
    figure, every_axes = style.panels(
        len(by_size) + bool(len(best)) + bool(len(families)), 5.0, 3.7
    )
    names = sorted(searched.name.unique())
    for axes, (against, own) in zip(every_axes, by_size, strict=False):
        for name, part in own.groupby("name"):
            largest, index = part.groupby("n").gap.max(), names.index(name)
            axes.plot(
                largest.index,
                largest,
                marker="osD^vPX<>hp"[index % 11],
                color=style.PALETTE[index % 7],
                linestyle="-" if index < 7 else "--",
                label=style.text(name),
            )
        axes.set(
            title=f"Records of {own.solver.iloc[0]} against {against}",
            xlabel="Number of items n",
            ylabel="Largest certified gap",
        )
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if by_size:
        lines = {
            line.get_label(): line
            for axes in every_axes[: len(by_size)]
            for line in axes.get_lines()
        }
        figure.legend(handles=list(lines.values()), loc="outside upper center", ncols=4)
    if len(best):
        axes = every_axes[len(by_size)]
        labels = [
            f"{row.name}\n{row.solver} / {row.against.removeprefix('adaptive_')}"
            for row in best.itertuples()
        ]
        _paired_bars(axes, labels, list(best.proven), list(best.gap), "record")
        axes.set(title="Like with like: proven (grey) and record (blue)", xlabel="Gap")
    if len(families):
        axes = every_axes[-1]
        families = families.assign(scale=families.family.str.extract(r"scale=(\d+)")[0].astype(int))
        for index, ((problem, against), own) in enumerate(
            families[families.problem != "covering"].groupby(["problem", "against"])
        ):
            own, family = own.sort_values("scale"), own.family.iloc[0].split()[0]
            axes.plot(
                own.scale,
                own.gap,
                marker="osD"[index % 3],
                color=style.PALETTE[index],
                linestyle=["-", "--", ":"][index % 3],
                label=f"{family} ({problem}, {against.removeprefix('adaptive_')})",
            )
        axes.set(
            xscale="log",
            yscale="log",
            xlabel="The family's scale",
            ylabel="Certified gap of best_set",
            title="Families with no bound",
        )
        for axis in (axes.xaxis, axes.yaxis):
            style.plain_log(axis, 1, 1e4)
        axes.legend()
    return figure
