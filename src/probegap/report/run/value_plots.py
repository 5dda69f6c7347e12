"""Figures of the values in a results table: the ladder, and value against rounds."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from probegap.model.errors import InputError
from probegap.report import style, tables
from probegap.report.run.facets import facets_of, label_of, marks_of
from probegap.report.words import in_unit, interval
from probegap.solvers.ladder import in_ladder_order


def _shares_of_gain(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Values on a scale that can be averaged over cases, by case and solver."""
    cases = rows.groupby(tables.case_columns(rows), dropna=False).ngroup()
    values = rows.pivot_table("value", cases, "solver")
    if {"none", "full_information"} <= set(values.columns):
        gain = values.full_information - values.none
        worthwhile = gain.abs() > 1e-9 * values.full_information.abs()
        if worthwhile.any():
            shares = values.sub(values.none, axis=0).div(gain, axis=0)[worthwhile]
            return 100 * shares, "Share of the whole gain (%)"
    base = max(reversed(in_ladder_order(values.columns)), key=lambda name: (values[name] > 0).sum())
    return values.div(
        values[base].where(values[base] > 0), axis=0
    ), f"Value relative to {style.text(base)}"


@style.styled
def plot_ladder(table: pd.DataFrame) -> Figure:
    """What each solver reaches, from probing nothing to probing everything."""
    rows = tables.usable(table)
    groups, _ = facets_of(rows, [])
    looks, height = style.looks_of(table.solver), 0.3 + 0.34 * rows.solver.nunique()
    in_shares = all(len(own) > own.solver.nunique() for _, own in groups)
    figure, every_axes = style.panels(len(groups), 4.0, height, shared="x" * in_shares)
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        names, labels = in_ladder_order(own.solver), []
        single = len(own) == len(names)
        if single:
            better = {"max": " (higher is better)", "min": " (lower is better)"}[own.sense.iloc[0]]
            title, xlabel = (
                f"{title}: {style.text(own.instance.iloc[0], 40)}, {tables.terms_of(own)}",
                style.text(in_unit("Expected objective", tables.unit_of(own))) + better,
            )
        else:
            shares, xlabel = _shares_of_gain(own)
            names = [name for name in names if name != "lp_bound" or len(names) == 1]
        for level, solver in enumerate(names):
            part = own[own.solver == solver]
            labels.append(label_of(solver, part, "\n"))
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
                value, error = (
                    known.mean(),
                    1.96 * known.std() / len(known) ** 0.5 if len(known) > 1 else 0.0,
                )
                low, high = value - error, value + error
                if len(known) < len(shares):
                    labels[-1] += f"\n({len(known)} of {len(shares)} cases)"
            axes.plot([low, high], [level, level], color=looks[solver]["color"])
            axes.plot([value], [level], markersize=7, **marks_of(looks[solver], solver, part))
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
    groups, _ = facets_of(rows, tables.axes_of(rows))
    figure, every_axes = style.panels(len(groups))
    for axes, (title, own) in zip(every_axes, groups, strict=True):
        cases = own.groupby(tables.case_columns(own), dropna=False).ngroup()
        means = own.pivot_table("value", cases, "_rounds").dropna().mean()
        ticks = ["no limit" if np.isinf(count) else f"{count:g}" for count in means.index]
        axes.plot(ticks, means.to_numpy(), **style.look("best_set"))
        ylabel = style.text(in_unit("Expected objective", tables.unit_of(own)))
        ylabel += ", mean over cases" if cases.nunique() > 1 else ""
        axes.set(title=title, xlabel="Rounds of parallel probes", ylabel=ylabel)
    return figure
