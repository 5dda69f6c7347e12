"""Promised against delivered, for each candidate of a plan."""

from matplotlib.figure import Figure

from probegap.planning.findings import SavedPlan
from probegap.report import style
from probegap.report.plan.plan_words import in_words
from probegap.report.words import in_unit


@style.styled
def plot_candidates(plan: SavedPlan, sense: str, unit: str) -> Figure:
    tried = [candidate for candidate in plan["candidates"] if candidate["status"] == "ok"]
    figure, (axes,) = style.panels(1, 6.5, 0.3 + 0.32 * len(tried))
    levels = range(len(tried))
    promised, value, low, high = zip(
        *((c["promised"], c["value"], c["low"], c["high"]) for c in tried), strict=True
    )
    axes.hlines(levels, promised, value, color=style.GREY, linestyle=":", linewidth=1)
    axes.hlines(levels, low, high, color=style.BLUE, linewidth=2)
    axes.plot(promised, levels, "o", color=style.ORANGE, markerfacecolor="white", label="Promised")
    axes.plot(value, levels, "o", color=style.BLUE, label="Delivered on held-out rows")
    axes.set_yticks(levels, [in_words(c["model"]) + " (chosen)" * c["chosen"] for c in tried])
    axes.set_ylim(len(tried) - 0.5, -0.5)
    net = ", net of the price" * bool(plan.get("price"))
    better = f" ({'higher' if sense == 'max' else 'lower'} is better)"
    axes.set_xlabel(style.text(in_unit("Mean objective", unit)) + net + better)
    figure.legend(loc="outside lower center", ncols=2)
    return figure
