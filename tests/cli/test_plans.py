"""A run on samples opens with the validated plan, and the other tasks offer it."""

import io
import json
import re
import shlex

import pandas as pd
import pytest

import probegap
from probegap.cli import main
from probegap.cli.tasks import advise
from probegap.report.words import interval
from support import ROOT
from support.commands import run

ROWS = pd.read_csv(ROOT / "examples" / "runtimes.csv")[:80].rename(columns={"birch": "<b>$irch$"})
README = (ROOT / "README.md").read_text()
ASKED = ["problem=min_element", "budget=2"]


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plans")
    ROWS.to_csv(folder / "rows.csv", index=False)
    return folder / "out", run("samples=rows.csv", *ASKED, "split=last", "out=out", cwd=folder)


def test_the_only_answer_in_print_is_the_plan_that_python_gives(ran):
    out, printed = ran
    plan, text = probegap.plan(ROWS, "min_element", 2, split="last"), " ".join(printed.split())
    assert interval(plan.value, plan.low, plan.high) in text
    assert not any(words in text for words in ("adaptive_hard", "correlated", plan.model))
    assert "adaptive_hard" in (out / "report.html").read_text()
    assert f"{plan.to_dict()['rows']} later rows" in text
    for name in ("plan.json", "policy.json"):
        assert probegap.load_plan(out / name).to_dict() == plan.to_dict()


def test_the_table_and_the_tree_stay_the_independent_models(ran):
    instance = probegap.from_samples(ROWS, "min_element")
    assert list(probegap.read_results(ran[0]).value) == list(probegap.measure(instance, 2).value)
    stored = json.loads((ran[0] / "policy.json").read_text())
    assert stored["solver"] == "adaptive_hard" and len(stored["root"]["branches"]) > 70


def test_the_report_shows_promises_and_thresholds_and_keeps_names_as_text(ran):
    page = (ran[0] / "report.html").read_text()
    assert (
        "Promised against delivered" in page and (ran[0] / "figures" / "candidates.png").is_file()
    )
    tree = page.split('<pre id="tree"')[1].split("</pre>")[0]
    assert " ≤ " in tree and tree.count("\n") < 45 and "<b>$irch" not in page


def test_a_stored_run_is_drawn_again_with_its_plan(ran, capsys):
    assert main.run(["task=report", f"out={ran[0]}"]) == 0
    assert capsys.readouterr().out.split("Report:")[0] in ran[1]


def test_advise_follows_a_saved_plan(ran, monkeypatch, capsys):
    plan, seen = probegap.load_plan(ran[0] / "plan.json"), {}
    while name := plan.next(seen):
        seen[name] = 555
    monkeypatch.setattr("sys.stdin", io.StringIO("555\n" * len(seen)))
    assert main.run(["task=advise", f"plan={ran[0] / 'plan.json'}"]) == 0
    printed = capsys.readouterr().out
    assert seen and printed.startswith("The plan") and printed.endswith(f"{plan.decide(seen)}\n")


@pytest.mark.parametrize(("rows", "opening"), [(30, "The plan"), (8, "adaptive_hard at budget 2")])
def test_advise_on_samples_plans_if_it_can(rows, opening, write, monkeypatch, capsys):
    write("rows.csv", ROWS[:rows].to_csv(index=False))
    monkeypatch.setattr("sys.stdin", io.StringIO("5\n5\n"))
    assert main.run(["task=advise", "samples=rows.csv", *ASKED]) == 0
    printed = capsys.readouterr()
    assert printed.out.startswith(opening) and ("too few rows" in printed.err) == (rows < 20)


def test_solvers_that_were_named_are_printed_below_the_plan(write, capsys):
    write("rows.csv", ROWS[:30].to_csv(index=False))
    assert main.run(["samples=rows.csv", *ASKED, "solvers=[greedy]", "debug=true", "out=o"]) == 0
    printed = capsys.readouterr().out
    assert printed.index("The plan") < printed.index("independent model") < printed.rindex("greedy")


@pytest.mark.parametrize(
    ("typed", "on_points", "meant"),
    [
        ("2,5", False, "2.5"),
        ("0,125", False, "0.125"),
        ("2,5", True, ["2", "5"]),
        ("(2, 5)", True, ["2", "5"]),
        ("2.5,3, 4", True, ["2.5", "3", "4"]),
        ("2,5; 3,25", True, ["2.5", "3.25"]),
        ("2,5 3", True, ["2.5", "3"]),
    ],
)
def test_advise_takes_a_decimal_comma(typed, on_points, meant):
    assert advise._parsed(typed, on_points) == meant


def test_advise_asks_again_if_a_comma_could_group_thousands(ran, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("1,250\nstop\n"))
    assert main.run(["task=advise", f"plan={ran[0] / 'plan.json'}"]) == 0
    assert "type 1.250 or 1250" in capsys.readouterr().out


def test_advise_says_where_each_centre_is(write, monkeypatch, capsys):
    homes = {"a": (0, 0), "b": (100, 50)}
    rows = [
        f"{n},{x + at % 5 / 4},{y + at % 3 / 4}" for at in range(24) for n, (x, y) in homes.items()
    ]
    write("rows.csv", "\n".join(["item,x,y", *rows]))
    monkeypatch.setattr("sys.stdin", io.StringIO("stop\n"))
    assert main.run(["task=advise", "samples=rows.csv", "problem=k_median", "k=2", "budget=1"]) == 0
    served = re.findall(r"at \[(.*?)\] serves (\w)", capsys.readouterr().out)
    assert len(served) == 2
    for place, name in served:
        assert list(map(float, place.split(","))) == pytest.approx(homes[name], abs=1)


def test_too_few_rows_is_said_first(write, capsys):
    write("rows.csv", ROWS[:8].to_csv(index=False))
    assert main.run(["samples=rows.csv", *ASKED, "debug=true", "out=few"]) == 0
    assert capsys.readouterr().out.splitlines()[2].startswith("There is no validated plan: too few")


@pytest.mark.parametrize("word", ["split=last", "plan=plan.json", "split=first"])
def test_a_key_of_plans_is_refused_where_it_would_do_nothing(word, capsys):
    assert main.run(["generator=jobs", "n=3", "budget=1", word]) == 2
    assert word.split("=")[0] in capsys.readouterr().err


@pytest.fixture(scope="module")
def mirrors(tmp_path_factory):
    """The README's own command."""
    out = tmp_path_factory.mktemp("mirrors")
    command = re.search(r"python run.py (samples=.*?) out=", README, re.S)[1]
    return out, run(*shlex.split(command.replace("\\\n", "")), f"out={out}", cwd=ROOT)


def test_the_readme_shows_what_its_run_on_samples_prints(mirrors):
    shown = re.findall(r"```text\n(The plan.*?)```", README, re.S)[0]
    assert shown.strip() in mirrors[1] and "It never buys ping_lima" in " ".join(shown.split())


@pytest.mark.parametrize(
    ("typed", "ending"),
    [
        ("9\n17,5\n", "spent 1.\nDecision: bonn\n"),
        ("20\n90\nfailed\n80\n", "spent 3.\nDecision: oslo\n"),
    ],
)
def test_advise_asks_for_the_context_and_the_signals(mirrors, typed, ending, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert main.run(["task=advise", f"plan={mirrors[0] / 'plan.json'}"]) == 0
    printed = capsys.readouterr().out
    assert "The context. Its hour: Probe ping_" in printed and printed.endswith(ending)


@pytest.mark.parametrize("solver", [[], ["solver=adaptive_hard"]])
def test_advise_goes_on_after_a_probe_that_failed(solver, write, monkeypatch, capsys):
    write("rows.csv", ROWS[:24].to_csv(index=False))
    monkeypatch.setattr("sys.stdin", io.StringIO("timeout\n0,01\n"))
    asked = ["problem=max_element", "selection=probed", "budget=2", *solver]
    assert main.run(["task=advise", "samples=rows.csv", *asked]) == 0
    printed = capsys.readouterr().out
    first, second = re.findall(r"Probe (\S+)\. Its", printed)
    assert first != second and printed.endswith(f"spent 2 of 2.\nDecision: {second}\n")
