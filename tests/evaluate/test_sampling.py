"""Sampled values and their intervals."""

import pandas as pd
import pytest

import probegap

RARE = probegap.from_dict(
    {
        "problem": "max_element",
        "items": [
            *({"values": [0, 1 + i / 10], "probs": [0.5, 0.5]} for i in range(8)),
            {"values": [0, 1.6e5], "probs": [1 - 1e-5, 1e-5]},
        ],
    }
)


@pytest.mark.parametrize(
    "instance",
    [
        RARE,
        probegap.generate("min_element_gap", n=20),
        probegap.generate("set_cover_reduction", n=10),
        probegap.generate("jobs", n=10),
    ],
    ids=["rare outcome", "rare coincidence", "several rare outcomes", "ordinary"],
)
def test_intervals_cover_the_exact_value(instance):
    exact = probegap.measure(instance, 0, ["full_information"], evaluation="exact").value[0]
    table = pd.concat(
        probegap.measure(instance, 0, ["full_information"], seed, "monte_carlo", 2000)
        for seed in range(200)
    )
    assert set(table.method) == {"monte_carlo"}
    assert 0.90 <= ((table.ci_low <= exact) & (exact <= table.ci_high)).mean() <= 0.99
    assert (table.ci_high - table.ci_low).max() < exact / (2 if instance is RARE else 1)


def test_policies_meet_the_same_worlds():
    """With room for every probe, three different solvers probe everything."""
    instance = probegap.generate("jobs", n=6)
    table = probegap.measure(
        instance,
        6,
        ["greedy", "adaptive_greedy", "full_information", "adaptive_hard"],
        evaluation="monte_carlo",
        trials=300,
    )
    assert table.value[:3].nunique() == 1 and list(table.method) == ["monte_carlo"] * 3 + ["exact"]
    assert table.gap_hard_low[0] == table.ci_low[0] / table.value[3] < table.gap_hard_high[0]


def test_precision_narrows_the_gap_and_stays_valid():
    instance, solvers = (
        probegap.generate("bernoulli", problem="knapsack", n=6),
        ["greedy", "adaptive_soft"],
    )
    exact = probegap.measure(instance, 3, solvers).gap_soft[0]
    rows = pd.concat(
        probegap.measure(instance, 3, solvers, s, "monte_carlo", precision=0.02)[:1]
        for s in range(60)
    )
    assert (rows.gap_soft_high - rows.gap_soft_low).between(0.01, 0.02).all()
    assert ((rows.gap_soft_low <= exact) & (exact <= rows.gap_soft_high)).mean() >= 0.87
