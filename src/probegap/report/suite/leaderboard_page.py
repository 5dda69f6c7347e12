"""The leaderboard in words, as a page and as LaTeX."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from probegap.report import tables
from probegap.report.html import Page, Section
from probegap.report.latex import tabular
from probegap.report.words import harmless, listing, optimum, wrapped

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNTYPICAL = (
    "The cases were chosen to tell algorithms apart, so they are not typical. An interval is 95%, "
    "and covers the spread between cases as well as any sampling."
)


def share_text(row: Any) -> str:
    if pd.isna(row.share):
        return ""
    share, low, high = (f"{end:z.3f}" for end in (row.share, row.low, row.high))
    return share + f" ({low} to {high})" * (low != high)


def _as_text(board: pd.DataFrame, no_rank: str) -> pd.DataFrame:
    shares = [share_text(row) for row in tables.records(board)]
    return board.assign(share=shares, rank=board["rank"].astype("string").fillna(no_rank))


def side_by_side(board: pd.DataFrame, digits: int = 3) -> pd.DataFrame:
    """A line for each problem and a column for each solver. A star marks one that has no rank."""
    cells = [
        f"{row.share:z.{digits}f}" + "*" * pd.isna(row.rank) if row.cases else ""
        for row in tables.records(board)
    ]
    solvers = board.groupby("solver", sort=False).share.mean().round(9).sort_values(kind="stable")
    wide = board.assign(cell=cells).pivot(index="problem", columns="solver", values="cell")
    wide = wide.loc[board.problem.unique(), solvers.index].fillna("")
    return wide.rename_axis(index=None, columns=None)


def _places(board: pd.DataFrame, solver: str) -> Iterator[str]:
    own = board[board.solver == solver]
    if len(own) == 1:
        (row,) = tables.records(own)
        rivals = board["rank"].count()
        place = "no rank" if pd.isna(row.rank) else f"rank {row.rank} of {rivals}"
        value = f"a share of {share_text(row)}" if row.cases else "no value"
        yield f"{solver} has {value} on {row.problem}, and {place}."
        return
    ranks = own["rank"].dropna().astype(int).value_counts().sort_index()
    places = [f"rank {rank} on {count}" for rank, count in ranks.items()]
    places += [f"no rank on {own['rank'].isna().sum()}"] * bool(own["rank"].isna().any())
    yield f"{solver} has {listing(places)} of the {len(own)} problems."


def _plot(board: pd.DataFrame, about: dict[str, Any]) -> "Figure":
    from probegap.report.suite.leaderboard_plot import plot_leaderboard

    return plot_leaderboard(board, title=f"{_heading(about)}: share of the gain of {_best(about)}")


def _heading(about: dict[str, Any]) -> str:
    return f"The {about['suite']} suite, version {about['version']}"


def _best(about: dict[str, Any]) -> str:
    kind = about["against"].removeprefix("adaptive_")
    known = f"the best policy known ({kind} budget)"
    return optimum(about["against"]) if about["suite"] == "small" else known


def leaderboard_page(board: pd.DataFrame, about: dict[str, Any]) -> Page:
    meaning = (
        f"A share is a solver's gain over no probes, divided by that of {_best(about)}, and "
        "averaged over the cases."
    )
    cases = board.drop_duplicates("problem").out_of.sum()
    return Page(
        "Leaderboard",
        f"{_heading(about)}: {cases} cases",
        [
            *(line for name in about["solvers"] for line in _places(board, name)),
            meaning,
            _UNTYPICAL,
        ],
        about["command"],
        figures=[("leaderboard", partial(_plot, board, about), "Hollow markers have no rank.")],
        sections=[Section("Standings", board.astype({"rank": float}), "Click a heading to sort.")],
        latex=tabular(_as_text(board, "")[["problem", "rank", "solver", "cases", "share"]]),
        versions=about["versions"],
    )


def printed(page: Page, board: pd.DataFrame) -> str:
    if board.problem.nunique() > 1:
        table = side_by_side(board).to_string()
    else:
        table = _as_text(board, "*")[["rank", "solver", "cases", "share"]].to_string(index=False)
    noted = board[board.note != ""].groupby("solver", sort=False)
    notes = [
        f"* {name} on {own.problem.iloc[0]}: {own.note.iloc[0]}."
        + f" It has notes on {len(own) - 1} more problems." * (len(own) > 1)
        for name, own in noted
    ]
    parts = [
        page.subtitle,
        "\n".join(map(wrapped, page.lead)),
        table,
        "\n".join(map(wrapped, notes)),
    ]
    return harmless("\n\n".join(filter(None, parts)))
