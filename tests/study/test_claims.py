"""The ledger is reproducible, and its verdicts can turn."""

from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.problems.metric.outlier_medians import OutlierMedians
from probegap.solvers import greedy
from probegap.solvers.rounding import lp_of
from probegap.study.claims import CLAIMS
from probegap.study.claims.ledger import ORDER, Trial, judge
from support import ROOT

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
    kind = type(lp_of(next(CLAIMS[name].trials()).problem))
    honest = kind.rounding
    assert briefly(name)["verdict"] == "holds"

    def everything(lp, budget):
        rounding = honest(lp, budget)
        return replace(rounding, probed=np.ones_like(rounding.probed))

    monkeypatch.setattr(kind, "rounding", everything)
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
