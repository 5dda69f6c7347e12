"""Figures, text safety, stored formats and notebooks."""

import io

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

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


def test_a_table_of_a_newer_format_is_refused(tmp_path, monkeypatch):
    stored = probegap.read_results(ROOT / "results" / "min_element")
    monkeypatch.setattr(results, "FORMAT", 99)
    (tmp_path / "results.parquet").write_bytes(results.to_parquet(stored))
    monkeypatch.undo()
    with pytest.raises(probegap.InputError, match="format 99 is newer"):
        probegap.read_results(tmp_path)


def test_every_public_name_exists():
    assert all(callable(getattr(probegap, name)) for name in probegap.__all__)


@pytest.mark.parametrize(
    "file", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda file: file.stem
)
def test_notebooks_run_and_are_committed_with_their_plots(file):
    def plots(notebook):
        return sum(
            "image/png" in output.get("data", {})
            for cell in notebook.cells
            for output in cell.get("outputs", [])
        )

    notebook = nbformat.read(file, 4)
    committed = plots(notebook)
    NotebookClient(notebook, timeout=240, resources={"metadata": {"path": file.parent}}).execute()
    assert plots(notebook) == committed > 0
    assert "from probegap" not in "".join(cell.source for cell in notebook.cells)
