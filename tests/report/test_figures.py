"""What the figures show, and that names stay text."""

import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageColor

import probegap
from probegap.io import results
from probegap.measuring.settings import Settings
from probegap.model.rules import Terms
from probegap.paper import growth
from probegap.planning.insights import insights
from probegap.problems import problem_of
from probegap.report import style
from probegap.report.paper.paper_plots import plot_lower_bound
from probegap.report.run.map_plot import plot_map
from probegap.report.style import rendered
from probegap.solvers.cache import CaseCache
from probegap.solvers.ladder import LADDER
from support import ROOT
from support.made_up import case, table_of


def words_in(figure):
    rendered(figure, "png")
    return " ".join(text.get_text() for text in figure.findobj(lambda a: hasattr(a, "get_text")))


def test_overspending_and_extra_medians_are_drawn_and_marked():
    table = probegap.read_results(ROOT / "results" / "k_median")
    most = (table.spend / table.budget)[table.solver == "lp_rounding"].max()
    figures = [
        plot(table) for plot in (probegap.plot_ladder, probegap.plot_gap, probegap.plot_spread)
    ]
    assert "lp_rounding_2k (2K medians)" in words_in(probegap.plot_frontier(table))
    for words in map(words_in, figures):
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
    assert r"\$x^\$" in words_in(probegap.plot_frontier(table.replace({"greedy": "$x^$"})))
    assert r"a\_b\%" in probegap.to_latex(table)
    assert pd.read_csv(io.BytesIO(results.to_csv(table))).instance[0] == r"'=$\oops{$&"


def test_the_map_draws_each_item_and_link_where_it_is():
    items = [
        {"name": "fixed", "values": [0], "probs": [1]},
        {"name": "$roams", "values": [1, 2], "probs": [0.75, 0.25]},
        {"name": "far", "values": [3], "probs": [1]},
    ]
    points = [[0, 0], [1, 0], [9, 4], [10, 4]]
    instance = probegap.from_dict({"problem": "k_median", "k": 2, "points": points, "items": items})
    found = insights(CaseCache(problem_of(instance)), Terms(1), ["best_set"], Settings())["map"]
    figure = plot_map(found)
    lines = figure.axes[0].lines

    def places(marker):
        return [
            tuple(xy) for line in lines if line.get_marker() == marker for xy in line.get_xydata()
        ]

    assert places("s") == [(1, 0)] and places("o") == [(0, 0), (10, 4)]
    assert places("*") == [(0, 0), (10, 4)]
    links = [line.get_xydata().tolist() for line in lines if line.get_zorder() == 3]
    assert [[1, 0], [0, 0]] in links and len(links) == 3
    assert r"\$roams" in words_in(figure)


def test_the_growth_figure_draws_the_measured_gaps(monkeypatch):
    monkeypatch.setattr(growth, "R", 10)
    monkeypatch.setattr(growth, "PAIRS", (16, 64))
    table = growth.lower_bound_growth()
    left, right = plot_lower_bound(table).axes
    drawn = {line.get_label(): line.get_ydata() for line in left.lines}
    assert drawn["repaired instance"][1] == pytest.approx(3597, abs=0.5)
    assert list(drawn["t²/4, as claimed"]) == [64, 1024] and max(drawn["printed instance"]) < 10
    for line in right.lines:  # More budget for the set can only shrink the gap, in the end to 1.
        gaps = list(line.get_ydata())
        assert gaps == sorted(gaps, reverse=True) and gaps[-1] == pytest.approx(1)
    assert [line.get_label() for line in right.lines] == ["t = 16", "t = 64"]


def test_a_soft_policy_is_marked_against_the_hard_optimum():
    exact = {"adaptive_hard": (103, 103), "adaptive_soft": (100, 100)}
    table = table_of(case(greedy=(110, 110), adaptive_priced=(101, 101), **exact))
    assert "adaptive_priced\n(soft" not in words_in(probegap.plot_spread(table, "adaptive_soft"))
    assert "adaptive_priced\n(soft" in words_in(probegap.plot_spread(table, "adaptive_hard"))


def test_every_solver_has_a_look_of_its_own_and_no_plug_in_has_our_colours():
    plug_ins = [f"mine{number}" for number in range(7)]
    looks = style.looks_of([*LADDER, *plug_ins])
    assert len({(look["color"], look["marker"]) for look in looks.values()}) == len(looks)
    colours = {looks[name]["color"] for name in plug_ins}
    assert len(colours) == 7 and not colours & {looks[name]["color"] for name in LADDER}


def test_panels_share_one_scale_so_that_a_tiny_gap_looks_tiny():
    cases = (
        case(problem=problem, budget=budget, greedy=(cost, cost), adaptive_soft=(100, 100))
        for problem, cost in (("tsp", 100.1), ("makespan", 130))
        for budget in (1.0, 2.0)
    )
    table = table_of(*cases)
    assert len({axes.get_ylim() for axes in probegap.plot_gap(table).axes}) == 1
    assert len({axes.get_xlim() for axes in probegap.plot_spread(table).axes}) == 1


def test_a_colour_that_only_the_legend_shows_survives_in_the_png():
    """Equal values hide all marks but the last, and a palette can then turn the others grey."""
    names = ["greedy", "lp_rounding", "searched_set", "best_set", "adaptive_priced"]
    cases = (
        case(budget=budget, n=n, **dict.fromkeys([*names, "adaptive_hard"], (9 - budget,) * 2))
        for budget in (1.0, 2.0, 4.0)
        for n in range(4, 10)
    )
    png = style.rendered(probegap.plot_frontier(table_of(*cases)), "png")
    shown = np.array(
        [colour for _, colour in Image.open(io.BytesIO(png)).convert("RGB").getcolors()]
    )
    for colour in ("#FFFFFF", *(style.look(name)["color"] for name in names)):
        assert np.abs(shown - ImageColor.getrgb(colour)).max(axis=1).min() < 12, colour
