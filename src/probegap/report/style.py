"""One look for every figure: colour-blind safe, and told apart by marker in grey too."""

import io
import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from PIL import Image

from probegap.model.arrays import quietly
from probegap.report.words import number
from probegap.solvers.ladder import AS_INDEPENDENT, is_ours, rounds_of

Arguments = ParamSpec("Arguments")

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, GREY, BLACK = (
    "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#808080", "#000000",
)  # fmt: skip
INDIGO = "#332288"  # Tells searched_set from best_set in bars, which have no markers.
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, BLACK, GREY)
_LOOKS = {
    "none": (GREY, "X"), "random": (SKY, "P"), "dgv": (SKY, "h"), "greedy": (ORANGE, "s"),
    "greedy_paper": (PURPLE, "p"), "lp_rounding": (VERMILION, "^"),
    "lp_rounding_paper": (PURPLE, "v"),
    "lp_rounding_2k": (SKY, ">"), "lp_within_budget": (BLACK, "<"), "best_set": (BLUE, "o"),
    "mixed_set": (SKY, "d"), "two_rounds": (PURPLE, "D"), "adaptive_greedy": (BLACK, "*"),
    "adaptive_hard": (GREEN, "D"), "adaptive_soft": (GREEN, "h"), "full_information": (GREY, "o"),
    "searched_set": (INDIGO, "P"), "adaptive_priced": (PURPLE, "X"), "sampled_bound": (BLACK, "d"),
    "greedy_at_lp_spend": (SKY, "v"), "lp_rounding_printed": (INDIGO, "^"),
    "best_order": (INDIGO, "s"), "best_order_soft": (INDIGO, "h"), "bound": (GREY, "d"),
    "lp_bound": (VERMILION, "d"), "hard_bound": (GREEN, "d"), "set_bound": (BLUE, "d"),
    "adaptive_lookahead": (GREEN, "P"), "fixed_order": (INDIGO, "X"),
}  # fmt: skip
# None of our solvers has these colours or markers. Their counts share no factor, so pairs differ.
_PLUG_IN_COLOURS = ("#A50F34", "#00A0B0", "#7B2FBE", "#1B5E20", "#FF5FA2", "#8C510A", "#9A9A00")
_PLUG_IN_STARS = ((4, 0), (6, 0), (4, 45), (8, 0), (3, 180))  # Points, and degrees of turn.
_SETTINGS: Any = {
    "font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8, "legend.frameon": False,
    "axes.spines.top": False, "axes.spines.right": False, "axes.grid": True, "axes.axisbelow": True,
    "grid.color": "#E6E6E6", "grid.linewidth": 0.6, "lines.linewidth": 1.3, "lines.markersize": 5,
    "axes.formatter.useoffset": False, "pdf.fonttype": 42, "text.usetex": False,
    "figure.autolayout": False, "figure.constrained_layout.use": False,
}  # fmt: skip


def styled(plot: Callable[Arguments, Figure]) -> Callable[Arguments, Figure]:
    @wraps(plot)
    def with_style(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Figure:
        with matplotlib.rc_context(_SETTINGS):
            return quietly(plot)(*arguments, **keywords)

    return with_style


def look(solver: str) -> dict[str, Any]:
    """That of one of our own solvers."""
    if (base := solver.removesuffix(AS_INDEPENDENT)) != solver:
        return look(base) | {"marker": "x", "markeredgewidth": 1.5}
    in_rounds = (
        VERMILION if solver.startswith("greedy") else PURPLE,
        "H8Ds<>"[rounds_of(solver) % 6],
    )
    colour, marker = _LOOKS.get(solver, in_rounds)
    return {"color": colour, "marker": marker}


def _star(points: int, turn: float) -> MarkerStyle:
    return MarkerStyle(Path.unit_regular_star(points, 0.4)).rotated(deg=turn).scaled(1.6)


def looks_of(solvers: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Plug-ins get theirs in the order of their names, so all figures of one table agree."""
    names = sorted(set(solvers))
    looks = {name: look(name) for name in names if is_ours(name)}
    for place, name in enumerate(name for name in names if not is_ours(name)):
        looks[name] = {
            "color": _PLUG_IN_COLOURS[place % len(_PLUG_IN_COLOURS)],
            "marker": _star(*_PLUG_IN_STARS[place % len(_PLUG_IN_STARS)]),
        }
    return looks


def text(words: object, width: int = 70) -> str:
    """A user's name as a label. Between two dollar signs matplotlib would read mathematics."""
    plain = str(words)
    return (plain if len(plain) <= width else plain[: width - 1] + "…").replace("$", r"\$")


def panels(
    count: int, width: float = 3.4, height: float = 2.7, shared: str = ""
) -> tuple[Figure, list[Axes]]:
    """With `shared` "x" or "y", all have one scale there, so that a tiny effect looks tiny."""
    columns = count if count <= 3 else 2 if count in (4, 8) else 3
    rows = math.ceil(count / columns)
    figure = Figure((max(6.0, width * columns), height * rows + 1.0), layout="constrained")
    first = figure.add_subplot(rows, columns, 1)
    like = {f"share{shared}": first} if shared else {}
    others = [figure.add_subplot(rows, columns, place, **like) for place in range(2, count + 1)]
    return figure, [first, *others]


def plain_log(axis: Axis, low: float, high: float) -> None:
    """Ticks of a log axis as ordinary numbers."""
    steps = (1, 1.5, 2, 3, 5, 7) if high < 12 * low else (1, 2, 5) if high < 300 * low else (1,)
    axis.set_major_locator(LogLocator(subs=steps, numticks=9))
    axis.set_major_formatter(FuncFormatter(lambda value, _: number(value)))
    axis.set_minor_formatter(NullFormatter())


@contextmanager
def _without_shaping_tables() -> Iterator[None]:
    """A PDF places each glyph itself, and cutting these tables down takes most of its time."""
    from fontTools.subset import Options

    dropped = getattr(Options, "_drop_tables_default", [])
    before = dropped[:]
    dropped += ["GPOS", "GSUB", "GDEF", "kern"]
    try:
        yield
    finally:
        dropped[:] = before


def rendered(figure: Figure, kind: str) -> bytes:
    """The file's bytes, the same on every run."""
    buffer = io.BytesIO()
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        if engine := figure.get_layout_engine():  # Laying out once halves the time for two files.
            engine.execute(figure)
            figure.set_layout_engine(None)
        if kind == "pdf":
            with _without_shaping_tables():
                figure.savefig(buffer, format="pdf", metadata={"CreationDate": None})
            return buffer.getvalue()
        figure.savefig(buffer, format="png", dpi=150)
    # A palette makes the file a third of the size, and reports embed it. This way of choosing it
    # keeps the colours that few pixels have.
    picture, small = Image.open(buffer).convert("RGB"), io.BytesIO()
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        small, "png", dpi=(150, 150), optimize=True
    )
    return small.getvalue()
