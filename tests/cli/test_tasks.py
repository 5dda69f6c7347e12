"""Each task, as a user meets it."""

import io
import json
import shutil
from collections import Counter
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

import probegap
from probegap.cli import main
from probegap.cli.expansion import Expansion
from probegap.cli.tasks import paper
from probegap.problems import PROBLEMS, problem_of
from support import ROOT
from support.commands import request_of, run

LEDGER = pd.read_csv(ROOT / "results" / "claims.csv", dtype={"claim": str}).set_index("claim")


def test_the_command_writes_a_ledger_and_checks_a_witness(tmp_path):
    run("task=claims", "claim=[A-min-element,2.1]", "workers=1", f"out={tmp_path}")
    row = pd.read_csv(tmp_path / "claims.csv", dtype={"claim": str}).iloc[1]
    assert row.worst == pytest.approx(LEDGER.worst["2.1"])
    printed = run(
        "task=claims", "claim=2.1", f"instance={tmp_path / row.witness}", f"budget={row.budget}"
    )
    assert float(printed.split()[2]) == pytest.approx(row.worst)


def test_a_plug_in_takes_the_papers_place(write, capsys):
    write("one.py", "import probegap\nprobegap.register_solver('one')(lambda c: c.probe([0]))")
    words = ["task=claims", "plugins=[one.py]", "solver=one"]
    write("taken/witnesses/3.4-control.yaml", "mine")
    assert main.run([*words, "out=taken"]) == 2 and "claim/s" not in capsys.readouterr().err
    printed = run(*words, "claim=[2-greedy,A-min-element]", "workers=1", "out=one")
    table = pd.read_csv("one/claims.csv")
    assert list(table.verdict) == ["fails", "holds"] and "place in 2-greedy." in printed
    one = [f"instance=one/{table.witness[0]}", f"budget={table.budget[0]}", "claim=2-greedy"]
    assert main.run(["task=claims", *one]) == 0 and "holds" in capsys.readouterr().out
    assert (
        main.run(["task=claims", "solver=none", *one]) == 0 and "fails" in capsys.readouterr().out
    )
    assert main.run(["task=claims", "solver=lp_rounding", *one]) == 2
    assert "the paper has no LP for knapsack" in capsys.readouterr().err


def test_the_search_certifies_resumes_and_never_loses_a_record(tmp_path):
    words = [
        "task=search",
        "problem=max_element",
        "n=3",
        "budget=1",
        "against=adaptive_soft",
        "time_limit=3",
    ]
    gaps, runs = [], []
    for _ in range(2):
        printed = run(*words, "workers=1", f"out={tmp_path}")
        gaps.append(pd.read_csv(tmp_path / "records.csv").gap.item())
        runs.append(int(printed.rsplit("after ", 1)[1].split()[0]))
    assert 1 <= gaps[0] <= gaps[1] and runs[0] < runs[1] and "(certified)" in printed
    table = tmp_path / "records.csv"
    table.write_text(pd.read_csv(table).assign(gap=2.0).to_csv(index=False))
    assert "not 2.0" in run("task=records", f"out={tmp_path}", code=1)


KNAPSACK = ROOT / "examples" / "knapsack.yaml"


LATENCY = ROOT / "examples" / "latency.csv"


def test_samples_to_an_answer_and_the_report_again(tmp_path):
    folder = tmp_path / "mes données, v=2"
    folder.mkdir()
    samples, out = shutil.copy(LATENCY, folder / "été, a=b.csv"), folder / "out"
    printed = run(f"samples={samples}", "problem=min_element", "budget=3", f"out={out}")
    table = probegap.read_results(out).set_index("solver")
    assert all(name in printed.split("\n\n")[1] for name in json.loads(table.probes["best_set"]))
    assert "no probes" in printed and "validated" in printed
    assert "after seeing the last" in (out / "report.html").read_text()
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
    "file", sorted((ROOT / "experiments").glob("*.yaml")), ids=lambda file: file.stem
)
def test_the_first_case_of_every_experiment_is_as_committed(file):
    if file.stem in paper.LONG and not (ROOT / "results" / file.stem).is_dir():
        pytest.skip("its table is not stored yet")
    unit = units_of(file.stem)[0]
    budget, settings = next(iter(unit.steps)).terms.budget, unit.settings
    table = probegap.measure(
        unit.recipe.made(),
        budget,
        settings.solvers_for(problem_of(unit.recipe.made())),
        settings.seed,
        settings.evaluation,
        settings.trials,
        time_limit=settings.seconds,
    )
    stored = probegap.read_results(ROOT / "results" / file.stem).head(len(table))
    assert list(table.value) == pytest.approx(list(stored.value), rel=1e-9)


def test_advise_follows_the_policy(monkeypatch, capsys):
    policy, seen = probegap.policy(probegap.load(KNAPSACK), 2), {}
    while name := policy.next(seen):
        seen[name] = 3.25
    monkeypatch.setattr("sys.stdin", io.StringIO("oops\n" + "3.25\n" * len(seen)))
    assert main.run(["task=advise", f"instance={KNAPSACK}", "budget=2"]) == 0
    printed = capsys.readouterr().out
    assert seen and all(f"Probe {name}." in printed for name in seen) and "Try again" in printed
    assert printed.endswith(f"Decision: {', '.join(policy.decide(seen))}\n")


@pytest.mark.usefixtures("blank_figures")
def test_the_paper_runs_the_shipped_experiments_and_links_them(write, monkeypatch, capsys):
    write("experiments/min_element.yaml", "generator: jobs\nbudget: 1")
    monkeypatch.setattr("probegap.cli.tasks.paper.experiments_in", lambda _: ["min_element"])
    monkeypatch.setattr("probegap.cli.tasks.claims.ORDER", ("A-min-element",))
    assert main.run(["task=paper", "out=all of ${oc.env:NEVER_SET,it}", "workers=1"]) == 0
    out = Path("all of it")
    committed = probegap.read_results(ROOT / "results" / "min_element")
    assert list(probegap.read_results(out / "min_element").value) == list(committed.value)
    assert list(pd.read_csv(out / "claims.csv").verdict) == ["holds"]
    page = (out / "report.html").read_text()
    assert 'href="./min_element/report.html"' in page and (out / "records.html").is_file()


@pytest.mark.usefixtures("without_figures")
def test_the_paper_draws_the_study_if_it_is_stored_and_never_runs_it(write, monkeypatch, capsys):
    monkeypatch.setattr("probegap.cli.tasks.paper.experiments_in", lambda _: ["study"])
    monkeypatch.setattr("probegap.cli.tasks.claims.ORDER", ("A-min-element",))
    words, study = ["task=paper", "out=all", "workers=1"], Path("all", "study")
    assert main.run(words) == 0 and not study.exists()
    assert "experiment=study out=all/study" in capsys.readouterr().out
    assert "study/" not in Path("all", "report.html").read_text()

    small = ["n=10", "problem=completion_time", "instances=2", "debug=true"]
    assert main.run(["-m", "experiment=study", *small, f"out={study}"]) == 0
    page, table = (study / "report.html").read_text(), (study / "results.csv").read_text()
    (study / "report.html").unlink()
    assert main.run(words) == 0 and (study / "results.csv").read_text() == table
    assert (study / "report.html").read_text() == page and "spends as much" in page
    assert 'href="./study/report.html"' in Path("all", "report.html").read_text()


@cache
def units_of(name):
    return Expansion(request_of("-m", f"experiment={name}")).units()


def test_the_study_has_each_problem_and_size_on_the_right_family():
    units = units_of("study")
    families = {(u.labels["problem"], u.labels["n"]): u.recipe.source for u in units}
    assert families == {
        (name, n): "clustered" if problem.on_points else "heavy_tailed"
        for name, problem in PROBLEMS.entries.items()
        for n in (10, 20, 40, 200)
    }
    assert all(5 * step.terms.budget <= u.labels["n"] / 2 for u in units for step in u.steps)


def test_the_list_names_plugins_and_ones_own_experiments(write, capsys):
    write("mine/experiment/own_study.yaml", "")
    plugin = ROOT / "examples" / "best_two.py"
    assert main.run(["task=list", f"plugins=[{plugin}]", "-cd", "mine"]) == 0
    printed = capsys.readouterr().out
    assert all(name in printed for name in ("best_two", "widest", "long_shots", "own_study", "tsp"))


def test_a_solvers_own_words_steer_nothing(write):
    words = "approximation: none; memory_limit; on samples cut; precision not reached"
    write(
        "wordy.py",
        f"import probegap\nprobegap.register_solver('wordy')(lambda c: c.probe([], {words!r}))",
    )
    printed = run(
        "plugins=[wordy.py]", f"instance={KNAPSACK}", "budget=1", "solvers=wordy", "out=o"
    )
    assert "Notice" not in printed + run("task=report", "out=o")


@pytest.mark.parametrize("name", ["scaling", "study"])
def test_small_sizes_get_more_instances_unless_the_command_says_otherwise(name):
    def counts(*words):
        units = (
            Expansion(request_of("-m", f"experiment={name}", *words)).units()
            if words
            else units_of(name)
        )
        return list(Counter((u.labels["problem"], u.labels["n"]) for u in units).values())

    assert counts()[0] == 20 > counts()[-1]
    assert set(counts("instances=2", "generator=uniform", "problem=knapsack", "n=4,10")) == {2}


def test_a_baseline_joins_the_sweep_and_can_be_changed_in_its_report(
    write, without_figures, capsys
):
    sweep = "-m generator=jobs n=4 instances=3 budget=2 solvers=[none,random] out=o"
    assert main.run([*sweep.split(), "baseline=greedy"]) == 0
    printed = capsys.readouterr().out
    assert "Against greedy" in printed and "Each row of random is one draw" in printed
    assert main.run(["task=report", "out=o", "baseline=none"]) == 0
    assert "Against none" in (Path("o") / "report.html").read_text()
    assert main.run(["task=report", "out=o", "baseline=best_set"]) == 2
    assert main.run([*sweep.split(), "baseline=gredy"]) == 2
    assert "did you mean 'greedy'" in capsys.readouterr().err


def test_advise_asks_again_for_a_reading_that_the_test_cannot_give(monkeypatch, capsys):
    answers = iter(["5", "2"])
    monkeypatch.setattr("builtins.input", lambda asked: print(asked) or next(answers))
    wildcatter = ROOT / "known" / "wildcatter.yaml"
    assert main.run(["task=advise", f"instance={wildcatter}", "price=1"]) == 0
    printed = capsys.readouterr().out
    assert "Its reading, from 0 to 2" in printed and "Try again" in printed
    assert "Decision: drill" in printed
