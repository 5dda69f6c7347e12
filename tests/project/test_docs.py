"""What the docs and the notebooks show is what happens."""

import re
import shlex

import nbformat
import pytest
from nbclient import NotebookClient

import probegap
from probegap.cli.config.shipped import settings
from probegap.cli.expansion import Expansion
from support import ROOT
from support.commands import request_of, run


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


def test_a_plugin_in_an_experiment_of_ones_own(tmp_path):
    source = (ROOT / "examples" / "best_two.py").read_text()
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


PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
PAGES["benchmarks"] = ROOT / "benchmarks" / "README.md"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text(), re.S)


def units_of(line):
    words = shlex.split(line.replace("\\\n", ""))
    return Expansion(request_of(*words[2 if words[0] == "python" else 1 :])).units()


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[page].read_text()):
        target = PAGES[page].parent / path if path else PAGES[page]
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readmes_sweep_is_the_one_behind_its_plot():
    typed = units_of(blocks("README.md", "sh")[0].splitlines()[-1])
    shipped = units_of("probegap experiment=first_look")
    assert [(u.key, u.steps) for u in typed] == [(u.key, u.steps) for u in shipped]


def test_the_worked_example_has_the_values_of_its_page():
    file = ROOT / "examples" / "suppliers.yaml"
    assert blocks("model.md", "yaml")[0] in file.read_text()
    table = probegap.measure(probegap.load(file), 2).set_index("solver")
    rows = re.findall(
        r"^\| `(\w+)` \| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|", PAGES["model.md"].read_text(), re.M
    )
    assert len(rows) == 4 and table.spend["adaptive_soft"] == 1.75
    for solver, *printed in rows:
        found = list(table.loc[solver, ["value", "gap_hard", "gap_soft"]])
        assert found == pytest.approx(list(map(float, printed)), abs=5e-4)
    assert probegap.policy(probegap.load(file), 2).next({}) == "b"


def test_the_extending_page_shows_its_examples_and_their_commands_work(monkeypatch):
    monkeypatch.chdir(ROOT)
    shown = [*blocks("extending.md", "python"), *blocks("algorithms.md", "python")]
    names = "matching", "weighted_top", "best_two", "curious", "curious"
    for name, code in zip(names, [*shown, blocks("README.md", "python")[0]], strict=True):
        assert code in (ROOT / "examples" / f"{name}.py").read_text()
    assert len(units_of(blocks("algorithms.md", "sh")[0].split("\nprobegap")[0])) == 40
    *_, (unit,) = map(units_of, blocks("extending.md", "sh"))
    instance = unit.recipe.made()
    scores = sorted(item.mean * item.keys["weight"] for item in instance.items)
    table = probegap.measure(instance, 3, "all").set_index("solver")
    assert set(table.status) == {"ok"} and table.value["none"] == pytest.approx(sum(scores[-2:]))


def test_the_config_pages_files_and_commands_work(write):
    wild, experiment = blocks("config.md", "yaml")
    write("mine/generator/wild.yaml", wild)
    write("experiments/own.yaml", experiment)
    assert "tail=0.7" in units_of(blocks("config.md", "sh")[1])[0].labels["instance"]
    units = units_of("probegap experiment=own")
    assert len(units) == 80 and all(s.terms.budget == u.labels["n"] for u in units for s in u.steps)
    documented = PAGES["config.md"].read_text() + PAGES["files.md"].read_text()
    assert [key for key in settings() if f"`{key}" not in documented] == []


def test_the_signals_page_runs(monkeypatch):
    """Its example ends by asserting the decision, and what was not bought."""
    monkeypatch.chdir(ROOT)
    (example,) = blocks("signals.md", "python")
    exec(example, names := {})
    assert "assert" in example and names["plan"].probes == ["europe"]


def test_the_rules_page_shows_its_example_and_the_readme_has_pandoras_values():
    assert blocks("rules.md", "yaml")[0] in (ROOT / "examples" / "wells.yaml").read_text()
    table = probegap.measure(probegap.load(ROOT / "examples" / "boxes.yaml"), price=2)
    values, shown = table.set_index("solver").value, blocks("README.md", "text")[0]
    assert all(f"{values[name]:.5g}" in shown for name in ("best_set", "adaptive_hard"))
