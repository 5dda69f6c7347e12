"""Small instances need no compiler, and get the same digits without it."""

import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.engine.table.full import StateTable
from probegap.problems import problem_of
from probegap.runtime import kernel_forms
from probegap.runtime.kernel_forms import Size
from support import ROOT, SEEDS
from support.awkward import VARIANTS, awkward

SOLVERS = [
    "none", "greedy", "lp_rounding", "best_set", "best_order_soft", "mixed_set", "two_rounds",
    "adaptive_hard", "adaptive_soft", "full_information",
]  # fmt: skip


@pytest.mark.parametrize("variant", VARIANTS)
def test_interpreting_changes_no_digit(variant, monkeypatch):
    for seed in SEEDS[:4]:
        data, budget = awkward(variant, seed + 700)
        tables = []
        for allowance in (1e6, -math.inf):
            monkeypatch.setattr(kernel_forms, "seconds_left", allowance)
            table = probegap.measure(probegap.from_dict(data), budget, SOLVERS)
            tables.append(table.drop(columns="seconds"))
        pd.testing.assert_frame_equal(*tables, check_exact=True)


SMALL = [
    ("bernoulli", "knapsack", 8),
    ("heavy_tailed", "max_element", 7),
    ("rare_events", "min_element", 8),
    ("uniform", "completion_time", 6),
    ("uniform", "spanning_tree", 8),
    ("uniform", "makespan", 6),
    ("bernoulli", "completion_time", 11),
]


@pytest.mark.parametrize(("generator", "problem", "n"), SMALL)
def test_whole_array_passes_change_no_digit(generator, problem, n, monkeypatch):
    """The larger of these have several blocks, and all have costs that a budget cuts unevenly."""
    instance, tables = probegap.generate(generator, problem=problem, n=n, costs="random"), []
    for allowance in (1e6, -math.inf):
        monkeypatch.setattr(kernel_forms, "seconds_left", allowance)
        tables.append(probegap.measure(instance, [2.5, 0.9 * n]).drop(columns="seconds"))
        assert kernel_forms.seconds_left < 1e6
    pd.testing.assert_frame_equal(*tables, check_exact=True)


@pytest.mark.parametrize("outcomes", [2, 3, 4])
def test_every_state_of_a_table_has_the_same_value_in_both_forms(outcomes, monkeypatch):
    """A row reads few states, so it can hide a fault in an unrolled leaf."""
    keys = {"problem": "completion_time", "n": 6, "outcomes": outcomes, "costs": "random"}
    problem = problem_of(probegap.generate("uniform", **keys))
    space = StateTable(problem.outcomes, problem.objective())
    monkeypatch.setattr(kernel_forms, "seconds_left", 1e6)
    for price, budget in ((0.0, 3.5), (1.0, math.inf)):
        tables = np.zeros((2, space.cells))
        for table, size in zip(tables, (Size.SMALL, Size.LARGE), strict=True):
            with kernel_forms.sized(size):
                space.sweep(table, price, budget)
        np.testing.assert_array_equal(*tables)


def test_whole_array_passes_give_the_same_plan(monkeypatch):
    rows, plans = pd.read_csv(ROOT / "examples" / "runtimes.csv")[:30], []
    keys = pd.DataFrame({"item": list(rows), "cost": [1, 0.7, 1, 1.2, 0.9, 1]})
    for allowance in (1e6, -math.inf):
        monkeypatch.setattr(kernel_forms, "seconds_left", allowance)
        plans.append(probegap.plan(rows, "min_element", 2.3, item_table=keys).to_dict())
    assert plans[0] == plans[1]


def test_the_commands_that_people_start_with_compile_nothing(tmp_path):
    script = f"""
import sys
from types import SimpleNamespace
from probegap.cli.main import run
from probegap.runtime import kernel_forms
sys.modules["probegap.report.run.run_figures"] = SimpleNamespace(run_figures=lambda *_: [])
kernel_forms.seconds_left = 1e6
for words in (
    "-m generator=bernoulli n=8 problem=max_element,knapsack budget=1,2,3,4,6",
    "-m generator=uniform problem=completion_time n=6 budget=2,3",
    "generator=uniform problem=spanning_tree n=8 budget=3",
    "generator=uniform problem=makespan n=6 budget=3",
    "samples=examples/latency.csv problem=min_element budget=2 columns=[bergen,cork,graz]",
):
    assert run([*words.split(), "debug=true", "out={tmp_path}"]) == 0
    assert "numba" not in sys.modules, words
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)


def test_a_process_compiles_once_it_has_interpreted_for_long(monkeypatch):
    monkeypatch.setattr(kernel_forms, "seconds_left", 1e-9)
    probegap.measure(probegap.generate("jobs", n=4), 2, ["adaptive_hard"])
    left = kernel_forms.seconds_left
    probegap.measure(probegap.generate("jobs", n=5), 2, ["adaptive_hard"])
    assert kernel_forms.seconds_left == left < 0


@pytest.mark.parametrize(
    ("words", "unused"),
    [
        ([f"instance={ROOT / 'examples' / 'knapsack.yaml'}", "budget=2"], "numba scipy ortools"),
        (["-m", "generator=jobs", "n=6", "budget=2,3"], "numba"),
    ],
)
def test_a_tiny_run_answers_before_it_draws_with_no_compiler_and_no_worker(words, unused, tmp_path):
    script = f"""
import os, sys
from probegap.cli.main import main
from probegap.runner import pool
from probegap.runtime import kernel_forms, machine
kernel_forms.seconds_left, pool.WorkerProcess = 1e6, None
drawn, figures = [], {str(tmp_path / "figures")!r}
sys.stdout.write = lambda text: drawn.append(os.path.isdir(figures))
codes, machine.cores = [], lambda: 2
sys.exit = codes.append
main()
assert codes == [0] and not drawn[0] and drawn[-1]
assert not set({unused.split()}) & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script, *words, f"out={tmp_path}"], check=True)
    assert (tmp_path / "figures" / "gap_spread.pdf").read_bytes().startswith(b"%PDF")
