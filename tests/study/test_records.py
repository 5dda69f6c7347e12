"""The certificates, and the committed records."""

import math
from fractions import Fraction

import pandas as pd
import pytest

import probegap
from probegap.study.search.certificate import Certifier, certified_gap
from probegap.study.search.records import TABLES
from support import ROOT
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce

RESULTS = ROOT / "results"


UNIT, UNEQUAL, HEURISTICS = (pd.read_csv(RESULTS / name, keep_default_na=False) for name in TABLES)


RECORDS = pd.concat([UNIT, UNEQUAL, HEURISTICS])


FLOORS = {
    ("max_element", "selection=probed"): 1.1687,
    ("max_element", ""): 1.1146,
    ("knapsack", ""): 1.1487,
    ("completion_time", ""): 1.0858,
    ("spanning_tree", ""): 1.1022,
    ("k_median", ""): 1.2678,
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_rational_optima_equal_the_brute_force(variant):
    for seed in range(3):
        data, budget = awkward(variant, seed, n=3, true_metric=True)
        if points := data.pop("points", None):
            data["distances"] = [[abs(a - c) + abs(b - d) for c, d in points] for a, b in points]
        for item in data["items"]:
            item["probs"] = [[1], [0.3, 0.7], [0.1, 0.25, 0.65]][len(item["probs"]) - 1]
        certifier, brute = Certifier(probegap.from_dict(data)), BruteForce(data)
        for solver in ("best_set", "adaptive_hard", "adaptive_soft"):
            assert float(certifier.value(solver, budget)) == pytest.approx(
                brute.value(solver, budget), abs=1e-11
            )


@pytest.mark.parametrize("problem", RECORDS.problem.unique())
def test_every_record_has_its_certified_gap(problem):
    for row in RECORDS[RECORDS.problem == problem].itertuples():
        instance = probegap.load(RESULTS / row.file)
        exact = certified_gap(instance, row.budget, row.solver, row.against)
        assert exact == Fraction(row.certificate) and float(exact) == pytest.approx(
            row.gap, rel=1e-14
        )
        value, optimum = probegap.measure(instance, row.budget, [row.solver, row.against]).value
        assert row.gap in (
            pytest.approx(value / optimum, rel=1e-9),
            pytest.approx(optimum / value, rel=1e-9),
        )
        costs = {item.cost for item in instance.items}
        assert max(costs) <= row.budget and (
            row.file not in set(UNIT.file) or (costs == {1} and row.budget % 1 == 0)
        )


@pytest.mark.parametrize(("problem", "variant"), FLOORS)
def test_records_pass_their_floors(problem, variant):
    own = UNIT[
        (UNIT.problem == problem) & (UNIT.variant == variant) & (UNIT.against == "adaptive_hard")
    ]
    assert own.gap[(own.n == 4) & (own.budget == 2)].max() >= FLOORS[problem, variant]
    assert own.gap[own.n > 4].max() > FLOORS[problem, variant] + 0.01
    assert variant != "selection=probed" or own.gap.max() < math.e / (math.e - 1)


def test_a_certificate_sees_through_a_tolerance():
    """The engine lets two costs just over a half share a budget of 1. Exact arithmetic does not."""
    coin = {"cost": 0.5000000000001, "values": [0, 1], "probs": [0.5, 0.5]}
    instance = probegap.from_dict(
        {"problem": "max_element", "selection": "probed", "items": [coin, coin]}
    )
    assert probegap.measure(instance, 1, ["best_set"]).value[0] == 0.75
    assert Certifier(instance).value("best_set", 1.0) == Fraction(1, 2)
