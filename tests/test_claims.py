"""The ledger is reproducible, and its verdicts can turn."""

from dataclasses import replace
from itertools import combinations, islice

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import probegap
from probegap.problems import problem_of
from probegap.problems.outlier_medians import OutlierMedians
from probegap.solvers import greedy
from probegap.study.claims import CLAIMS
from probegap.study.claims.ledger import ORDER, Trial, judge
from support import ROOT, SEEDS
from support.brute_force import subsets
from support.commands import run

LEDGER = pd.read_csv(ROOT / "results" / "claims.csv", dtype={"claim": str}).set_index("claim")


def briefly(name, count=12, **changes):
    claim = CLAIMS[name]
    return judge(replace(claim, trials=lambda: islice(claim.trials(), count), **changes)).row


def test_the_ledger_is_whole():
    assert tuple(LEDGER.index) == ORDER and set(ORDER) == set(CLAIMS.entries) and len(ORDER) == 32
    assert (LEDGER.informative[["2.4", "3.4", "4.3", "4.4", "C.4", "D.5", "E.1"]] >= 100).all()
    assert list(LEDGER.index[LEDGER.verdict == "fails"]) == ["4.5-printed"]


@pytest.mark.parametrize("name", ORDER)
def test_each_witness_reproduces_its_worst_and_fails_a_tighter_bound(name):
    row = LEDGER.loc[name]
    trial = Trial(probegap.load(ROOT / "results" / row.witness), float(row.budget))
    again = judge(replace(CLAIMS[name], trials=lambda: iter([trial]), bound=0.99 * row.worst)).row
    assert again["worst"] == pytest.approx(row.worst, rel=1e-9) and again["verdict"] == "fails"


@pytest.mark.parametrize("name", ["3.3", "3.4", "4.2", "4.3", "4.4", "D.5", "E.1"])
def test_a_rounding_that_buys_everything_fails_and_is_not_informative(name, monkeypatch):
    kind = type(next(CLAIMS[name].trials()).problem)
    honest = kind.rounding
    assert briefly(name)["verdict"] == "holds"
    monkeypatch.setattr(
        kind, "rounding", lambda self, c: replace(honest(self, c), probed=np.ones(self.n, bool))
    )
    row = briefly(name)
    assert (row["verdict"], row["informative"]) == ("fails", 0)


def test_a_greedy_that_picks_the_worst_fails(monkeypatch):

    honest = greedy.best_per_cost
    monkeypatch.setattr(greedy, "best_per_cost", lambda gains, *rest: honest(-gains, *rest))
    assert briefly("2-greedy")["verdict"] == briefly("C-greedy")["verdict"] == "fails"


def test_a_missed_rounding_is_judged_before_its_fallback(monkeypatch):
    monkeypatch.setattr(
        OutlierMedians, "_centres", lambda self, _: self.distances.sum(axis=0).argmax()[None]
    )
    row = briefly("4.2")
    assert row["verdict"] == "fails" and row["fallbacks"] > 0
    table = pd.concat(
        probegap.measure(t.instance, t.budget, ["lp_rounding"])
        for t in islice(CLAIMS["4.2"].trials(), 12)
    )
    assert (
        table.detail.str.contains("a MIP at 5C").any() and (table.spend <= 5 * table.budget).all()
    )


@pytest.mark.parametrize(
    ("problem", "factor"),
    [
        ("completion_time", 3),
        ("k_median", 5),
        ("spanning_tree", 4),
        ("steiner_tree", 4),
        ("tsp", 4),
    ],
)
def test_roundings_keep_both_bounds(problem, factor):
    for seed in SEEDS:
        for family in ("uniform", "rare_events"):
            own = problem_of(
                probegap.generate(family, problem=problem, n=14, seed=seed, costs="random")
            )
            budget = [0, 0.5, 1, 2, 4, 9][seed % 6]
            rounding = own.rounding(budget)
            assert own.outcomes.costs[rounding.probed].sum() <= factor * budget + 1e-9
            assert rounding.rest <= factor * rounding.lp_value + 1e-7


def test_the_cut_lp_over_items_equals_the_one_over_items_and_points():

    for seed in range(4):
        own = problem_of(
            probegap.generate(
                "uniform", problem="spanning_tree", n=4, locations=3, outcomes=2, seed=seed
            )
        )
        edges, items = list(combinations(range(7), 2)), range(3, 7)
        cuts = [
            [-((a in side) != (b in side)) for a, b in edges] + [-(i in (k, m)) for i in items]
            for side in subsets(range(7))
            for k in set(side) & set(items)
            for m in set(items) - set(side)
        ]
        lengths = [own.distances[edge] for edge in edges] + [0] * 4
        whole = linprog(
            lengths, [*cuts, [0] * len(edges) + [1] * 4], [-1] * len(cuts) + [0.7], bounds=(0, 1)
        )
        assert own.lp_bound(0.7) == pytest.approx(whole.fun)


def test_the_command_writes_a_ledger_and_checks_a_witness(tmp_path):
    run("task=claims", "claim=[A-min-element,2.1]", "workers=1", f"out={tmp_path}")
    row = pd.read_csv(tmp_path / "claims.csv", dtype={"claim": str}).iloc[1]
    assert row.worst == pytest.approx(LEDGER.worst["2.1"])
    printed = run(
        "task=claims", "claim=2.1", f"instance={tmp_path / row.witness}", f"budget={row.budget}"
    )
    assert float(printed.split()[2]) == pytest.approx(row.worst)
