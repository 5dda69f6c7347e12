"""What the docs and the notebooks show is what happens."""

import nbformat
import pytest
from nbclient import NotebookClient

import probegap
from support import ROOT
from support.commands import run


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


def test_the_worked_example_and_an_experiment_of_ones_own(tmp_path):
    source = (ROOT / "examples" / "best_two.py").read_text()
    assert source.split('"""\n', 1)[1].strip() in (ROOT / "docs" / "extending.md").read_text()
    (tmp_path / "experiments").mkdir()
    (tmp_path / "best_two.py").write_text(source)
    (tmp_path / "experiments" / "mine.yaml").write_text(
        "plugins: [best_two.py]\nproblem: best_two\nbudget: 1\nsolvers: all\n"
        "hydra: {sweeper: {params: {generator: 'long_shots,uniform', n: 3}}}"
    )
    run("-m", "experiment=mine", cwd=tmp_path)
    table = probegap.read_results(tmp_path / "outputs" / "mine")
    assert set(table.status) == {"ok"} and {"two_rounds", "bound", "adaptive_soft"} <= set(
        table.solver
    )
    # The widest item is 6 with chance 1/6, and then replaces one of two means of 1.
    assert table.value[table.solver == "widest"].iloc[0] == pytest.approx(2 + 5 / 6)
