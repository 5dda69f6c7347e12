"""What adapting gains as the instances grow."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from probegap.model.errors import InputError
from probegap.report import style

MOST_TICKS = 6


@style.styled
def plot_adapting(sizes: pd.DataFrame) -> Figure:
    """From the table of `comparisons.adapting`."""
    if sizes.empty or sizes.n.nunique() < 2:
        raise InputError("measure a set and adaptive_priced at several values of n")
    groups = list(sizes.replace(np.inf, np.nan).groupby("problem"))
    figure, every_axes = style.panels(len(groups), 3.4, 2.4, shared="y")
    for axes, (problem, own) in zip(every_axes, groups, strict=True):
        gap = axes.fill_between(
            own.n, own.gap_at_least, own.gap_at_most, color=style.GREEN, alpha=0.2, linewidth=0,
            label="where the soft gap of these cases lies",
        )  # fmt: skip
        axes.plot(own.n, own.gap_at_most, "_", color=style.GREEN, markersize=10)
        (found,) = axes.plot(
            own.n, own.factor, marker="o", color=style.BLUE,
            label="the best set found against the best soft policy found, with its 95% band",
        )  # fmt: skip
        axes.vlines(own.n, own.low, own.high, style.BLUE, linewidth=1)
        (hard,) = axes.plot(
            own.n, own.hard_gap, "s", color=style.VERMILION, markersize=4,
            label="the hard gap, where both optima are exact",
        )  # fmt: skip
        axes.axhline(1, color=style.BLACK, linewidth=0.7, zorder=1)
        axes.set(title=style.text(problem), xlabel="Number of items n", xscale="log")
        ticks = list(own.n.iloc[:: math.ceil(len(own) / MOST_TICKS)])
        axes.set_xticks(ticks, map(str, ticks))
        axes.xaxis.set_minor_locator(NullLocator())
    figure.supylabel("Gain from adapting, under a soft or a hard budget (1 = none)", fontsize=9)
    figure.legend(
        handles=[found, gap, *[hard] * bool(sizes.hard_gap.notna().any())],
        loc="outside lower center",
    )
    return figure
