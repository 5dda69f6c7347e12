"""Whatever worked with a release still works, and whatever it stored still opens."""

import json
import shutil
from itertools import compress
from pathlib import Path

import pandas as pd
import pytest

import probegap
from probegap.cli.main import run as run_here
from release import calls
from support.commands import run

RELEASES = sorted((Path(__file__).parent / "stored").iterdir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
BETTER_APPROXIMATIONS = {
    "makespan": ("longest job first, by mean plus deviation", "risky jobs pooled by exchanges"),
}


def answers_of(release):
    return json.loads((release / "answers.json").read_text())


def assert_kept(old, new, where=""):
    """All that `old` holds is in `new`. A mapping may have gained keys."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for key in old:
            assert_kept(old[key], new[key], f"{where}/{key}")
    elif isinstance(old, list):
        assert len(old) == len(new), where
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            assert_kept(before, after, f"{where}/{index}")
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old), where


def frame_of(rows):
    return pd.DataFrame(rows["data"], columns=rows["columns"])


def assert_same_but_for(earlier, better, old, new):
    """A row that the earlier approximation scored stays in its interval. All gaps move with it."""
    old, new = frame_of(old), frame_of(new)
    moved = old.detail.str.contains(earlier)
    assert new.value[moved].between(old.ci_low[moved], old.ci_high[moved]).all()
    new.loc[moved, ["value", "ci_low", "ci_high"]] = old.loc[moved, ["value", "ci_low", "ci_high"]]
    new["detail"] = new.detail.str.replace(better, earlier)
    assert_same_table(old.loc[:, ~old.columns.str.startswith("gap_")], new, all_solvers=False)


def without_corrected(problem, answers):
    """Check the two results that were corrected on purpose, and take them out of the comparison."""
    old, new = (frame_of(own["small"]) for own in answers)
    unused = old.detail.str.contains("the unprobed solution is the better one")
    assert (new.spend[unused] == 0).all() and (new.probes[unused] == "[]").all()
    assert list(new.value[unused]) == pytest.approx(list(old.value[unused]), rel=1e-9)
    halved = (old.solver == "lp_bound") & (problem == "tsp")
    assert list(new.value[halved]) == pytest.approx(list(2 * old.value[halved]), rel=1e-9)
    for own in answers:
        own["small"]["data"] = list(compress(own["small"]["data"], ~unused & ~halved))
        if unused[old.budget == 2].any():
            del own["trees"]["greedy_paper"]


def assert_same_table(old, new, all_solvers):
    old = old.drop(columns="seconds", errors="ignore")
    if all_solvers:  # That asks for the solvers added since the release too.
        new = new[new.solver.isin(old.solver)].reset_index(drop=True)
    assert [name for name in new.columns if name in old.columns] == list(old.columns)
    for column in {"gap_hard_high", "gap_soft_high"} & {*old.columns}:  # A tour's bound is tighter.
        tighter = (old.problem == "tsp") & new[column].between(old[column] / 2, old[column])
        old[column] = old[column].mask(tighter, new[column])
    pd.testing.assert_frame_equal(old, new[old.columns], rtol=1e-9, atol=0)


def assert_same_files(old, new):
    all_solvers = old.name == "flat"
    for name in json.loads((old / ".probegap" / "written.json").read_text())["files"]:
        assert (new / name).is_file(), name
        if name.endswith(".csv"):
            assert_same_table(pd.read_csv(old / name), pd.read_csv(new / name), all_solvers)
        elif name.endswith(".parquet"):
            assert_same_table(probegap.read_results(old), probegap.read_results(new), all_solvers)
        elif name.endswith(".yaml"):
            assert probegap.load(old / name).to_dict() == probegap.load(new / name).to_dict()
        elif name.endswith(".json"):
            before, after = (json.loads((folder / name).read_text()) for folder in (old, new))
            before.pop("versions", None)
            before.get("config", {}).pop("plugins", None)  # Their paths are absolute.
            assert_kept(before, after, name)


def test_every_public_name_takes_the_same_arguments(release):
    today = calls.signatures()
    for name, parameters in answers_of(release)["signatures"].items():
        own = list(today[name])
        if parameters and parameters[-1][1] == "VAR_KEYWORD":  # New keywords must go before it.
            own.insert(len(parameters) - 1, own.pop())
        kept, added = own[: len(parameters)], own[len(parameters) :]
        assert kept == parameters, name
        assert all(default != "required" for *_, default in added), name


@pytest.mark.parametrize("problem", [*calls.PROBLEMS, "samples"])
def test_a_program_gets_the_same_answers(release, problem):
    today = calls.answers_on(problem) if problem in calls.PROBLEMS else calls.answers_on_samples()
    old, new = answers_of(release)[problem], json.loads(json.dumps(today))
    if problem in BETTER_APPROXIMATIONS:
        assert_same_but_for(*BETTER_APPROXIMATIONS[problem], old.pop("large"), new["large"])
    if problem == "tsp":
        assert_same_table(frame_of(old.pop("large")), frame_of(new["large"]), all_solvers=False)
    if problem != "samples":
        without_corrected(problem, (old, new))
    assert_kept(old, new)


@pytest.mark.parametrize("name", calls.COMMANDS)
def test_a_command_writes_the_same_over_the_folder_that_it_stored(release, name, tmp_path):
    folder = shutil.copytree(calls.INPUTS, tmp_path / "inputs")
    shutil.copytree(release / name, folder / name)
    for pattern in ("results.*", "run.json", "claims.*"):  # So that only new ones can pass.
        for file in (folder / name).glob(pattern):
            file.unlink()
    run(*calls.COMMANDS[name], f"out={name}", cwd=folder, as_module=True)
    assert_same_files(release / name, folder / name)
    assert not list(folder.rglob("*.edited-*"))


@pytest.mark.parametrize("name", calls.COMMANDS)
def test_a_stored_folder_gives_the_same_report(release, name, tmp_path, monkeypatch, capsys):
    shutil.copytree(release / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    assert run_here(["task=records" if name == "records" else "task=report", f"out={name}"]) == 0
    assert capsys.readouterr().out == answers_of(release)["printed"][name]
    assert_same_files(release / name, tmp_path / name)


def test_a_stored_instance_gives_its_stored_table(release):
    folder = release / "instance_and_table"
    again = probegap.measure(probegap.load(folder / "instance.yaml"), 2)
    assert list(probegap.read_results(folder).value) == pytest.approx(list(again.value))
