"""The command as a user meets it."""

import io
import json
import shutil

import pandas as pd
import pytest

import probegap
from probegap.cli import main
from probegap.cli.config import read_request
from probegap.cli.folder import holding
from probegap.cli.units import Planner
from support import ROOT
from support.commands import run

KNAPSACK = ROOT / "examples" / "knapsack.yaml"
LATENCY = ROOT / "examples" / "latency.csv"


def test_samples_to_an_answer_and_the_report_again(tmp_path):
    folder = tmp_path / "mes données, v=2"
    folder.mkdir()
    samples, out = shutil.copy(LATENCY, folder / "été, a=b.csv"), folder / "out"
    printed = run(f"samples={samples}", "problem=min_element", "budget=3", f"out={out}")
    table = probegap.read_results(out).set_index("solver")
    assert all(name in printed.split("\n\n")[1] for name in json.loads(table.probes["best_set"]))
    assert "no probes" in printed and "after seeing the last" in printed and "replayed" in printed
    assert json.loads((out / "policy.json").read_text())["value"] == table.value["adaptive_hard"]
    assert list(pd.read_csv(out / "results.csv").value) == list(table.value)
    drawn = {
        path: path.read_bytes() for path in [out / "report.html", *(out / "figures").iterdir()]
    }
    assert {path.suffix for path in drawn} == {".html", ".png", ".pdf"}
    for path in drawn:
        path.unlink()
    run("task=report", f"out={out}")
    assert all(path.read_bytes() == data for path, data in drawn.items())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["instance=absent.yaml", "budget=1"], "absent.yaml: no such file"),
        ([f"instance={KNAPSACK}"], "budget is missing"),
        ([f"instance={KNAPSACK}", "budget=-1"], "budget must not be negative"),
        ([f"instance={KNAPSACK}", "budget=nan"], "budget must be finite"),
        ([f"instance={KNAPSACK}", "budgte=1"], "did you mean 'budget'"),
        ([f"instance={KNAPSACK}", "budget=1,2"], "add -m"),
        ([f"instance={KNAPSACK}", "budget=1", "solvers=[gredy]"], "did you mean 'greedy'"),
        ([f"instance={KNAPSACK}", "budget=1", "solvers=[greedy"], "cannot read"),
        ([f"instance={KNAPSACK}", "budget=1", "n=5"], "n does not apply"),
        ([f"instance={KNAPSACK}", "budget=1", f"out={KNAPSACK}"], "cannot be used as a folder"),
        ([f"samples={LATENCY}", "budget=1"], "samples need problem="),
        (["samples=my", "file.csv"], "quote an argument with spaces"),
        (["generator=bernouli", "problem=tsp", "budget=1"], "did you mean 'bernoulli'"),
        (["generator=bernoulli", "problem=tsp", "budget=1", "tail=2"], "tail does not apply"),
        (["generator=bernoulli", "problem=tsp", "budget=1", "n=0"], "n must be a whole number"),
        (["experiment=knapsak"], "did you mean 'knapsack'"),
        ([f"instance={KNAPSACK}", "budget=1", "solver=greedy"], "did you mean solvers="),
        (["task=claims", "seed=3"], "seed does not apply to task=claims"),
        (["task=serch"], "did you mean 'search'"),
        (["task=search", "problem=tsp"], "needs n="),
        (["task=report", "out=."], "no such file"),
        (["plugins=[absent.py]"], "absent.py"),
        (["hydra/launcher=absent"], "absent"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main.run(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line and not list(tmp_path.iterdir())


def test_help_fits_a_screen_and_leads_with_examples():
    lines = run("--help").splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 82 and "samples=" in lines[2]


@pytest.mark.parametrize(
    "file", sorted((ROOT / "experiments").glob("*.yaml")), ids=lambda file: file.stem
)
def test_the_first_case_of_every_experiment_is_as_committed(file):
    unit = Planner(read_request(["-m", f"experiment={file.stem}"])).units()[0]
    budget, settings = next(iter(unit.steps)).budget, unit.settings
    table = probegap.measure(
        unit.recipe.made(),
        budget,
        settings.solvers,
        settings.seed,
        settings.evaluation,
        settings.trials,
    )
    stored = probegap.read_results(ROOT / "results" / file.stem).head(len(table))
    assert list(table.value) == pytest.approx(list(stored.value), rel=1e-9)


def test_a_parameter_goes_only_to_the_generators_that_have_it():
    words = ["-m", "generator=bernoulli,heavy_tailed", "problem=knapsack", "tail=1,2", "budget=1,2"]
    units = Planner(read_request(words)).units()
    assert [(unit.labels.get("tail"), len(unit.steps)) for unit in units] == [
        (None, 12),
        (1, 12),
        (2, 12),
    ]


def test_other_peoples_files_are_safe(tmp_path, capsys):
    (tmp_path / "results.csv").write_text("mine")
    assert main.run([f"instance={KNAPSACK}", "budget=1", f"out={tmp_path}"]) == 2
    assert "was not written by probegap" in capsys.readouterr().err
    with holding(tmp_path) as folder:
        for name in ("figures/edited.png", "figures/stale.png", "report.html"):
            folder.write(name, "ours")
    for name in ("figures/edited.png", "figures/added.png", "report.html"):
        (tmp_path / name).write_text("mine")
    with holding(tmp_path) as folder:
        folder.write("report.html", "ours again")
        folder.remove_stale("figures/")
    files = {
        str(f.relative_to(tmp_path)): f.read_text()
        for f in tmp_path.rglob("*.*")
        if ".probegap" not in f.parts
    }
    mine = ["results.csv", "figures/edited.png", "figures/added.png", "report.edited-1.html"]
    assert files == dict.fromkeys(mine, "mine") | {"report.html": "ours again"}


def test_advise_follows_the_policy(monkeypatch, capsys):
    policy, seen = probegap.policy(probegap.load(KNAPSACK), 2), {}
    while name := policy.next(seen):
        seen[name] = 3.25
    monkeypatch.setattr("sys.stdin", io.StringIO("oops\n" + "3.25\n" * len(seen)))
    assert main.run(["task=advise", f"instance={KNAPSACK}", "budget=2"]) == 0
    printed = capsys.readouterr().out
    assert seen and all(f"Probe {name}." in printed for name in seen) and "Try again" in printed
    assert printed.endswith(f"Decision: {', '.join(policy.decide(seen))}\n")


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
