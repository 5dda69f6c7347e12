"""The figure of a leaderboard."""

import pandas as pd
from matplotlib.figure import Figure

from probegap.model.errors import InputError
from probegap.report import style, tables
from probegap.solvers.ladder import is_ours


@style.styled
def plot_leaderboard(board: pd.DataFrame, title: str = "") -> Figure:
    """Each solver's mean share with its 95% interval, best first, in a panel for each problem."""
    if not {"problem", "solver", "share", "low", "high", "rank"} <= set(board.columns):
        raise InputError("not a leaderboard; make one with leaderboard, or with task=benchmark")
    board = board[board.share.notna()]
    groups, looks = list(board.groupby("problem", sort=False)), style.looks_of(board.solver)
    tallest = max(len(own) for _, own in groups)
    figure, every_axes = style.panels(len(groups), 3.9, 0.35 + 0.21 * tallest, shared="x")
    for axes, (problem, own) in zip(every_axes, groups, strict=True):
        labels = []
        for level, row in enumerate(tables.records(own)):
            look, is_ranked = looks[row.solver], not pd.isna(row.rank)
            axes.plot([row.low, row.high], [level, level], color=look["color"])
            fill = {} if is_ranked else {"markerfacecolor": "white"}
            axes.plot([row.share], [level], **{"markersize": 6, **look, **fill})
            some = f" ({row.cases} of {row.out_of})" * (row.cases < row.out_of)
            labels.append(style.text(row.solver, 30) + some)
        axes.axvline(1, color=style.BLACK, linewidth=0.7, zorder=1)
        axes.set_yticks(range(len(own)), labels, fontsize=8)
        for label, solver in zip(axes.get_yticklabels(), own.solver, strict=True):
            label.set_fontweight("normal" if is_ours(solver) else "bold")
        axes.set(title=style.text(problem), ylim=(len(own) - 0.5, -0.5))
    # The interval of a few cases can be very wide, and must not flatten the others.
    ends = board[["share"]].join(board[["low", "high"]].clip(-0.2, 1.3)).to_numpy()
    every_axes[0].set_xlim(min(0.0, ends.min()) - 0.02, max(1.0, ends.max()) + 0.04)
    figure.supxlabel("Mean share of the gain, with its 95% interval (0 = no probes)", fontsize=9)
    if title:
        figure.suptitle(style.text(title, 120), fontsize=10)
    return figure
