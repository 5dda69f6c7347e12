"""Where the two steps of the gap are large: a map over two swept numbers, for each problem."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure

from probegap.model.errors import InputError
from probegap.report import style
from probegap.report.run import gap_steps
from probegap.report.words import number

MOST_COLUMNS, MOST_VALUES = 6, 8
SHADES, DARK = (0.1, 0.3, 1, 3, 10, 30), 3  # In percent.
TITLES = {
    "choosing": "Choosing each probe as you go: from the best set to the hard optimum",
    "moving": "Moving budget between runs: from the hard optimum to the soft one",
}
LABELS = {
    "tail": "tail (lower is heavier)",
    "noise": "noise, as the chance that a reading is random",
    "budget_share": "budget, as a share of all probes",
}


def _short(percent: float) -> str:
    if percent >= 999.5:
        return f"{percent / 1000:.0f}k" if percent < 1e5 else "vast"
    return f"{percent:.0f}" if percent >= 9.95 else f"{percent:.1f}".replace("0.0", "0")


def _panel(axes: Axes, cells: pd.DataFrame, norm: BoundaryNorm) -> QuadMesh:
    values = cells.to_numpy()
    mesh = axes.pcolormesh(values, cmap="YlGnBu", norm=norm, edgecolors="white")
    for row, column in np.argwhere(~np.isnan(values)):
        value = values[row, column]
        colour = "white" if value >= DARK else style.BLACK
        axes.text(
            column + 0.5, row + 0.5, _short(value), color=colour, ha="center", va="center", size=8
        )
    for axis, marks in ((axes.xaxis, cells.columns), (axes.yaxis, cells.index)):
        axis.set_ticks(np.arange(len(marks)) + 0.5, [number(float(mark)) for mark in marks], size=8)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(False)
    axes.label_outer()
    return mesh


@style.styled
def plot_steps(steps: pd.DataFrame, as_shares: bool = False) -> Figure:
    """From the table of `gap_steps.steps`. A cell is empty where an optimum is not known."""
    swept = list(steps.columns[1 : list(steps.columns).index("cases")]) if len(steps) else []
    names = [step + "_share" * as_shares for step in gap_steps.STEPS]
    if (
        len(swept) != 2
        or not set(names) <= set(steps.columns)
        or steps[swept].nunique().max() > MOST_VALUES
    ):
        raise InputError("measure all three optima, and sweep a few values of two numbers")
    up, across = sorted(swept, key=lambda name: not name.startswith("budget"))
    percents = steps.set_index(["problem", up, across])[names].sub(0 if as_shares else 1).mul(100)
    norm = BoundaryNorm(SHADES, 256, extend="both")
    problems = list(steps.problem.unique())
    columns = min(len(problems), MOST_COLUMNS)
    rows = math.ceil(len(problems) / columns)
    width = max(6.5, 1.4 + columns * (0.2 + 0.34 * steps[across].nunique()))
    figure = Figure(
        (width, 2 * (0.75 + rows * (0.35 + 0.26 * steps[up].nunique()))), layout="constrained"
    )
    for part, step, name in zip(
        figure.subfigures(2, squeeze=False)[:, 0], gap_steps.STEPS, names, strict=True
    ):
        grid = part.subplots(rows, columns, squeeze=False).ravel()
        cells = (
            percents[name]
            .unstack(across)
            .reindex(pd.MultiIndex.from_product([problems, sorted(steps[up].unique())]))
        )
        for axes, problem in zip(grid, problems, strict=False):
            mesh = _panel(axes, cells.loc[problem], norm)
            axes.set_title(style.text(problem, 20), pad=3)
        for axes in grid[len(problems) :]:
            axes.set_visible(False)
        part.suptitle(TITLES[step], fontweight="bold", size=10)
        part.supxlabel(style.text(LABELS.get(across, across)), size=9)
        part.supylabel(style.text(LABELS.get(up, up)), size=9)
        label = "% of the soft optimum's gain" if as_shares else "Gap, in % above 1"
        part.colorbar(mesh, ax=grid, label=label, format="%g", aspect=25, pad=0.015)
    return figure
