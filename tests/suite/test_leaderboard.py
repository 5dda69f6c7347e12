"""The shipped suites are what their page says, and the leaderboard ranks fairly on them."""

import hashlib

import pandas as pd
import pytest

import probegap
from probegap.cli import main
from probegap.problems import PROBLEMS
from probegap.suite.cases import DATA, suite_named
from support import ROOT, SEEDS
from support.brute_force import BruteForce
from support.commands import run
from support.values import close

SMALL, LARGE = suite_named("small"), suite_named("large")


def test_a_version_never_changes():
    files = sorted(DATA.glob("*-v1.*"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
    assert (len(files), digest[:16]) == (4, "1be4fe6d81e4fdbd")


def test_each_problem_has_its_cases_at_the_promised_sizes():
    for suite, count, sizes in ((SMALL, 24, range(2, 13)), (LARGE, 8, range(40, 201))):
        counts = pd.Series([case.problem for case in suite.cases]).value_counts()
        assert counts.to_dict() == dict.fromkeys(PROBLEMS.entries, count)
        assert all(n in sizes for n in suite.reference.n)
        assert len({repr(case.data) for case in suite.cases}) == len(suite.cases)


def test_the_small_suite_tells_algorithms_apart():
    shares = probegap.leaderboard().pivot(index="problem", columns="solver", values="share")
    assert (shares.random < shares.best_set - 0.1).all() and (shares.best_set < 0.95).all()
    assert (shares.adaptive_hard == 1).all()
    for table in (SMALL.reference, LARGE.reference):
        assert set(table.method[table.solver == "random"]) == {"monte_carlo"}


@pytest.mark.parametrize("problem", PROBLEMS.entries)
def test_the_stored_optima_are_todays_and_a_brute_forces(problem):
    suite, solvers = (
        suite_named("small", [problem]),
        ["none", "best_set", "adaptive_hard", "adaptive_soft"],
    )
    stored = suite.reference.set_index(["instance", "solver"]).value
    for case in suite.cases[:: max(1, 24 // len(SEEDS))]:
        today = probegap.measure(case.instance, case.budget, solvers).value
        assert list(today) == close([stored[case.name, solver] for solver in solvers]), case.name
    least = min(suite.cases[-8:], key=lambda case: case.instance.n)
    data = least.data | {
        key: str(least.data[key]) for key in ("origin", "destination") if key in least.data
    }
    assert BruteForce(data).value("adaptive_hard", least.budget) == close(
        stored[least.name, "adaptive_hard"]
    )


def like_greedy(case):
    return probegap.solvers.SOLVERS["greedy"].function(case)


@pytest.mark.parametrize("suite", ["small", "large"])
def test_a_copy_of_our_solver_gets_its_stored_share_and_rank(suite):
    probegap.register_solver("mine")(like_greedy)
    board = probegap.leaderboard("mine", suite, "max_element").set_index("solver")
    columns = ["cases", "share", "low", "high", "rank"]
    assert list(board.loc["mine", columns]) == pytest.approx(list(board.loc["greedy", columns]))
    assert board.low["mine"] < board.share["mine"] < board.high["mine"]


def test_extra_budget_or_missing_cases_earn_no_rank():
    def sometimes(case):
        return like_greedy(case) if case.problem.n > 4 else 1 / 0

    probegap.register_solver("all", spending="over")(lambda case: case.probe(range(case.problem.n)))
    probegap.register_solver("some")(sometimes)
    probegap.register_solver("soft", spending="soft")(lambda case: case.follow(lambda seen: None))
    hard, soft = (
        probegap.leaderboard(["all", "some", "soft"], problem="knapsack", against=against)
        for against in ("adaptive_hard", "adaptive_soft")
    )
    hard, soft = hard.set_index("solver"), soft.set_index("solver")
    assert hard["rank"][["all", "some", "soft"]].isna().all() and hard["rank"]["adaptive_hard"] == 1
    assert hard.share["all"] > 1 and "spends up to" in hard.note["all"]
    assert 0 < hard.cases["some"] < 24 and "ZeroDivisionError" in hard.note["some"]
    assert (
        soft["rank"].notna()["soft"]
        and soft.share["adaptive_hard"] < soft.share["adaptive_soft"] == 1
    )


def test_only_the_problems_that_a_solver_applies_to_are_run():
    probegap.register_solver("mine", objection=lambda p: "no" * (p.name != "tsp"))(like_greedy)
    assert set(probegap.leaderboard("mine").problem) == {"tsp"}
    with pytest.raises(probegap.InputError, match="applies to none"):
        probegap.leaderboard("mine", problem="knapsack")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("suite=tiny", "unknown suite"),
        ("solver=bound", "is a bound"),
        ("budget=2", "does not apply"),
    ],
)
def test_a_wrong_request_is_refused(words, message, write, capsys):
    assert main.run(["task=benchmark", words]) == 2 and message in capsys.readouterr().err


def test_the_command_writes_the_committed_leaderboard_and_draws_it_again(tmp_path):
    words = f"plugins=[{ROOT / 'examples' / 'curious.py'}]", "solver=curious", f"out={tmp_path}"
    assert "curious has rank" in run("-m", "task=benchmark", "problem=max_element,tsp", *words)
    board = pd.read_csv(tmp_path / "leaderboard.csv")
    committed = pd.read_csv(ROOT / "results" / "leaderboard" / "small" / "leaderboard.csv")
    pd.testing.assert_frame_equal(
        board, committed[committed.problem.isin(board.problem)].reset_index(drop=True)
    )
    rows = probegap.read_results(tmp_path)
    assert rows.share_hard[rows.solver == "curious"].mean() == close(
        board.share[board.solver == "curious"].mean()
    )
    assert list(probegap.compare(rows, "curious", "greedy").cases) == [24, 24]
    latex = (tmp_path / "leaderboard.tex").read_text()
    (tmp_path / "leaderboard.tex").unlink()
    assert main.run(["task=report", f"out={tmp_path}"]) == 0
    assert r"max\_element" in latex == (tmp_path / "leaderboard.tex").read_text()
