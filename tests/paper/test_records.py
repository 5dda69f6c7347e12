"""The certificates, and the committed records."""

import math
import re
from fractions import Fraction

import pandas as pd
import pytest

import probegap
from probegap.paper.records.certificate import Certifier, certified_gap
from probegap.paper.records.certified import TABLES, certified_range
from probegap.paper.records.genome import Goal
from probegap.report.paper.records_plot import plot_records, proven_bound
from support import ROOT
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce
from support.noisy import NoisyBruteForce
from support.plain_count import PlainCount

RESULTS = ROOT / "results"


UNIT, UNEQUAL, HEURISTICS = (
    pd.read_csv(RESULTS / name, keep_default_na=False) for name in TABLES[:3]
)


RECORDS = pd.concat([UNIT, UNEQUAL, HEURISTICS]).fillna("")


PAGE = (ROOT / "docs" / "records.md").read_text()


# The gaps to pass, by variant and optimum, with a record that a plain count can check.
COUNTABLE = {
    ("selection=probed", "adaptive_hard"): 1.28,
    ("selection=probed", "adaptive_soft"): 1.57,
    ("", "adaptive_hard"): 1.21,
    ("", "adaptive_soft"): 1.55,
}


def is_countable(row):
    return row.n <= 2000 and int(row.combinations or 0) <= 100_000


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
        low, high = Fraction(row.certificate), Fraction(row.certificate_high or row.certificate)
        assert float(low) == pytest.approx(row.gap, rel=1e-14) and 0 <= high - low < 1e-10
        if is_countable(row):  # The others take seconds each, and are left to task=records.
            goal = Goal(problem, row.n, row.budget, row.solver, row.against)
            assert certified_range(instance, goal) == (low, high), row.file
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


@pytest.mark.parametrize(("variant", "against"), COUNTABLE)
def test_a_plain_count_confirms_a_record_of_many_identical_items(variant, against):
    own = UNIT[
        (UNIT.problem == "max_element") & (UNIT.variant == variant) & (UNIT.against == against)
    ]
    row = max(filter(is_countable, own.itertuples()), key=lambda row: row.gap)
    count = PlainCount((RESULTS / row.file).read_text())
    assert count.n == row.n <= 2000 and count.combinations == int(row.combinations) <= 100_000
    assert any(count.means) == (variant == "")
    gap = count.gap(row.budget, against)
    assert gap == pytest.approx(row.gap, rel=1e-9) and gap >= COUNTABLE[variant, against]
    cells = f"(../results/{row.file}) | {row.n:,} | {row.budget:g} | {count.combinations:,} |"
    assert cells in PAGE


def test_the_probed_hard_record_passes_the_limit_of_two_kinds():
    own = UNIT[(UNIT.problem == "max_element") & (UNIT.variant == "selection=probed")]
    assert own.gap[own.against == "adaptive_hard"].max() > 1.287


def test_no_record_passes_a_proven_bound():
    bounds = [proven_bound(r.problem, r.variant, r.solver, r.against) for r in RECORDS.itertuples()]
    bounded = RECORDS.assign(bound=bounds).dropna(subset="bound")
    assert set(bounded.problem) >= {"max_element", "knapsack", "knapsack_sizes"}
    assert list(bounded.file[bounded.gap > bounded.bound]) == []
    probed = UNIT[(UNIT.problem == "max_element") & (UNIT.variant == "selection=probed")]
    assert probed.gap.max() < math.e / (math.e - 1)  # At unit costs, for a soft budget too.


def test_the_page_shows_each_record_as_its_table_has_it():
    under_rules = pd.read_csv(ROOT / "results" / "records_rules.csv")
    by_file, shown = pd.concat([RECORDS, under_rules]).set_index("file"), set()
    links = re.findall(r"\[(\d\.(\d+))\]\(\.\./results/(records/.*?)\)(?: \(n = ([\d,]+)\))?", PAGE)
    for gap, decimals, file, n in links:
        assert gap == f"{by_file.gap[file]:.{len(decimals)}f}" and n in ("", f"{by_file.n[file]:,}")
        shown.add(file)
    for table in (UNIT, UNEQUAL):
        for key, own in table.groupby(["problem", "variant", "against"]):
            if set(own.family) == {""}:
                assert own.gap[own.file.isin(shown)].max() >= own.gap.max() - 1e-4, key


def test_the_figure_has_a_line_for_each_problem_with_its_largest_gaps():
    axes = plot_records(UNIT).axes[0]
    searched = UNIT[UNIT.family == ""].groupby(["problem", "variant", "against"]).gap.max()
    drawn = [line.get_xdata()[0] for line in axes.lines if len(line.get_xdata()) == 1]
    assert sorted(drawn) == sorted(searched)
    assert len(axes.get_yticks()) == len(searched.groupby(["problem", "variant"]))


def test_a_certificate_sees_through_a_tolerance():
    """The engine lets two costs just over a half share a budget of 1. Exact arithmetic does not."""
    coin = {"cost": 0.5000000000001, "values": [0, 1], "probs": [0.5, 0.5]}
    instance = probegap.from_dict(
        {"problem": "max_element", "selection": "probed", "items": [coin, coin]}
    )
    assert probegap.measure(instance, 1, ["best_set"]).value[0] == 0.75
    assert Certifier(instance).value("best_set", 1.0) == Fraction(1, 2)


def test_k_median_inherits_the_gaps_of_the_minimum_at_unit_costs():
    solvers = ["best_set", "adaptive_hard", "adaptive_soft"]
    medians, least = (
        probegap.measure(probegap.generate(name, scale=10), 2, solvers)
        for name in ("k_median_hard_gap", "min_element_hard_gap")
    )
    assert list(medians.value) == pytest.approx(list(least.value))
    assert [medians.gap_hard[0], medians.gap_soft[0]] == pytest.approx([5.0003, 9.166], rel=1e-4)
    assert UNIT.gap[UNIT.problem == "k_median"].max() > 49


def test_the_figure_shows_the_best_bound_whose_conditions_the_records_meet():
    own = UNIT[(UNIT.problem == "max_element") & (UNIT.variant == "selection=probed")]

    def bounds_drawn(records):
        (beside,) = plot_records(records).axes[0].child_axes
        return beside.get_yticklabels()[0].get_text().split(" and ")

    assert "12" not in bounds_drawn(own) and "1.582" in bounds_drawn(own)
    assert "12" in bounds_drawn(own.assign(budget=own.budget + 0.5))


@pytest.mark.parametrize("problem", ["max_element", "makespan"])
def test_a_certificate_with_tests_equals_the_brute_force(problem):
    data = {"problem": problem, **({"machines": 2} if problem == "makespan" else {})}
    data["items"] = [
        {"name": name, "values": [low, 9], "probs": [0.75, 0.25], "hidden": name == "a"}
        for name, low in zip("abc", (1, 2, 3), strict=True)
    ]
    rows = [[0.9, 0.1], [0.2, 0.8]]
    data["tests"] = [
        {"name": name, "of": of, "cost": 0.5, "likelihoods": rows}
        for name, of in ("ta", "ua", "vb")
    ]
    certifier, brute = Certifier(probegap.from_dict(data), 0.05), NoisyBruteForce(data, 0.05)
    for solver in ("best_set", "adaptive_hard", "adaptive_soft"):
        assert float(certifier.value(solver, 1.5)) == pytest.approx(brute.value(solver, 1.5))


def test_every_record_under_other_rules_has_its_certified_gap_and_a_price_passes_1_24():
    records = pd.read_csv(ROOT / "results" / "records_rules.csv").fillna({"price": 0})
    for row in records.itertuples():
        instance = probegap.load(ROOT / "results" / row.file)
        found = certified_gap(instance, row.budget, row.solver, row.against, row.price)
        assert found == Fraction(row.certificate), row.file
    assert records.gap[records.price > 0].max() > 1.24
