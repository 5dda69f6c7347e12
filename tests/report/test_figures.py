"""What the figures show, and that names stay text."""

import io

import pandas as pd
import pytest

import probegap
from probegap.io import results
from probegap.report.style import rendered
from support import ROOT


def words_in(figure):
    rendered(figure, "png")
    return " ".join(text.get_text() for text in figure.findobj(lambda a: hasattr(a, "get_text")))


def test_every_figure_marks_overspending_and_extra_medians():
    table = probegap.read_results(ROOT / "results" / "k_median")
    most = (table.spend / table.budget)[table.solver == "lp_rounding"].max()
    for plot in (probegap.plot_gap, probegap.plot_spread, probegap.plot_ladder):
        words = words_in(plot(table))
        assert f"spends up to {most:.3g}C" in words and "2K medians" in words


def test_the_line_is_the_geometric_mean_and_brackets_are_drawn():
    table = probegap.read_results(ROOT / "results" / "scaling")
    figure = probegap.plot_gap(table, "n", solvers=["greedy"])
    first = table.gap_soft[(table.solver == "greedy") & (table.n == 8)]
    assert figure.axes[0].lines[0].get_ydata()[1] == pytest.approx(first.prod() ** (1 / len(first)))
    assert "bracketed" in words_in(figure)


def test_names_stay_text():
    table = probegap.measure(probegap.generate("jobs", n=3), 1).assign(
        instance=r"=$\oops{$&", problem="a_b%"
    )
    assert r"\$\oops{\$" in words_in(probegap.plot_ladder(table))
    assert r"a\_b\%" in probegap.to_latex(table)
    assert pd.read_csv(io.BytesIO(results.to_csv(table))).instance[0] == r"'=$\oops{$&"
