"""The figure of the records."""

import math
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from probegap.model.errors import InputError
from probegap.report import style, tables
from probegap.report.words import number, optimum

# A colour, a marker, and how far from the middle of its line.
_OPTIMA = {
    "adaptive_hard": (style.BLUE, "D", -0.22), "adaptive_soft": (style.VERMILION, "o", 0.22),
    "best_set": (style.GREEN, "s", 0.0),
}  # fmt: skip
_BESIDE: dict[str, Any] = {"textcoords": "offset points", "va": "center", "fontsize": 7}
_E_FACTOR = math.e / (math.e - 1)
# Upper bounds that cover the same two policies as a record does, by problem, variant and optimum.
PROVEN = {
    ("max_element", "selection=probed", "best_set", "adaptive_hard"): _E_FACTOR,
    ("max_element", "selection=probed", "best_set", "adaptive_soft"): 12,
    ("max_element", "", "best_set", "adaptive_soft"): 13,
    ("knapsack", "", "best_set", "adaptive_soft"): 25,
    ("knapsack_sizes", "selection=probed", "best_set", "adaptive_soft"): 52,
    ("knapsack_sizes", "", "best_set", "adaptive_soft"): 53,
    ("completion_time", "", "lp_rounding", "adaptive_soft"): 8,
    ("k_median", "", "lp_rounding", "adaptive_soft"): 29,
    ("spanning_tree", "", "lp_rounding", "adaptive_soft"): 11,
}


# Where every probe costs 1 and the budget is whole, docs/records.md proves more than the paper.
PROVEN_AT_WHOLE_BUDGETS = {
    ("max_element", "selection=probed", "best_set", "adaptive_soft"): _E_FACTOR,
    ("max_element", "", "best_set", "adaptive_soft"): _E_FACTOR + 1,
}


def proven_bound(
    problem: str, variant: str, solver: str, against: str, whole_budget: bool = False
) -> float:
    """At unit costs. A bound against the soft optimum holds against the hard one too."""
    known = PROVEN | (PROVEN_AT_WHOLE_BUDGETS if whole_budget else {})
    soft = known.get((problem, variant, solver, "adaptive_soft"), math.nan)
    return (
        math.nan if against == "best_set" else known.get((problem, variant, solver, against), soft)
    )


def _draw_largest(axes: Axes, searched: pd.DataFrame) -> None:
    """A line for each problem and solver, with its largest gap against each optimum."""
    best = searched.sort_values(["gap", "n"], ascending=[False, True])
    best = best.drop_duplicates(["name", "solver", "against"])
    lines: list[Any] = list(best.groupby(["name", "solver"], sort=False))
    lines.sort(key=lambda line: line[0][1] != "best_set")
    labels, proofs = [], []
    for level, ((name, solver), own) in enumerate(lines):
        labels.append(style.text(name if solver == "best_set" else f"{name}: {solver}", 50))
        bounds = {}
        for row in tables.records(own):
            colour, marker, shift = _OPTIMA[row.against]
            height = level + shift * (len(own) > 1)
            axes.plot([1, row.gap], [height, height], color=colour, linewidth=1)
            proof = getattr(row, "certificate", "")
            fill = colour if isinstance(proof, str) and proof else "white"
            axes.plot([row.gap], [height], marker, color=colour, markerfacecolor=fill)
            words = f"{number(row.gap, 4)} at n = {row.n:,}"
            axes.annotate(words, (row.gap, height), (6, 0), **_BESIDE)
            if "-unequal-" not in row.file:
                key = row.problem, row.variant, solver, row.against
                bounds[row.against] = proven_bound(*key, row.budget % 1 == 0)
        known = {number(bound, 4) for bound in bounds.values() if not math.isnan(bound)}
        proofs.append(" and ".join(sorted(known, key=float)))
    top = best.gap.max()
    if top > 4:
        axes.set_xscale("log")
        style.plain_log(axes.xaxis, 1, top)
    axes.set_yticks(range(len(lines)), labels, fontsize=8)
    axes.set_xlim(1, top**1.35 if top > 4 else 1 + 1.35 * max(top - 1, 0.01))
    axes.set(xlabel="Largest gap found (1 = no loss)", ylim=(len(lines) - 0.4, -0.6))
    axes.grid(False, axis="y")
    if any(proofs):
        right = axes.secondary_yaxis("right")
        right.set_yticks(range(len(lines)), proofs, fontsize=8)
        right.set_ylabel("Proven upper bound, where one is known")
        right.tick_params(length=0)
        right.spines["right"].set_visible(False)
    handles = [
        Line2D([], [], color=colour, marker=marker, label=f"against {optimum(against)}")
        for against, (colour, marker, _) in _OPTIMA.items()
        if (best.against == against).any()
    ]
    axes.legend(handles=handles, loc="lower left", bbox_to_anchor=(0, 1), ncols=2)


def _draw_families(axes: Axes, families: pd.DataFrame) -> None:
    families = families.assign(scale=families.family.str.extract(r"scale=(\d+)")[0].astype(int))
    families = families[families.problem != "covering"]  # Its families are those of the minimum.
    by_family = families.groupby(families.family.str.split().str[0])
    for (family, of_family), colour in zip(by_family, style.PALETTE, strict=False):
        for against, own in of_family.sort_values("scale").groupby("against"):
            kind = str(against).removeprefix("adaptive_")
            marks = ("-" if kind == "hard" else "--") + _OPTIMA[str(against)][1]
            axes.plot(own.scale, own.gap, marks, color=colour, label=f"{family}, {kind} budget")
    axes.set(xscale="log", yscale="log", title="Families whose gap has no bound")
    axes.set(xlabel="The family's scale", ylabel="Certified gap of best_set")
    for axis in (axes.xaxis, axes.yaxis):
        style.plain_log(axis, 1, 1e4)
    axes.legend(loc="center left", bbox_to_anchor=(1.02, 0.5))


@style.styled
def plot_records(records: pd.DataFrame) -> Figure:
    """From tables of records: each problem's largest gaps, beside the proven bounds.

    They are those of `best_set` unless a line names another solver. A hollow one is not certified.
    """
    rows = records.fillna({"variant": "", "family": ""}).astype({"variant": str, "family": str})
    rows = rows.assign(
        name=(rows.problem + " " + rows.variant.str.removeprefix("selection=")).str.strip()
    )
    searched, families = rows[rows.family == ""], rows[rows.family.str.contains("scale=")]
    heights = [0.9 + 0.36 * searched.groupby(["name", "solver"]).ngroups] * bool(len(searched))
    heights += [2.6] * bool(len(families))
    if not heights:
        raise InputError("there is no record to draw")
    figure = Figure((8.0, sum(heights) + 0.3), layout="constrained")
    parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
    if len(searched):
        _draw_largest(parts[0].add_subplot(), searched)
    if len(families):
        _draw_families(parts[-1].add_subplot(), families)
    return figure
