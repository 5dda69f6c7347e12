"""Sampled values, brackets, and policies on data that the model has not seen."""

import json

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.problems import PROBLEMS
from probegap.solvers.bounds import candidates
from probegap.study.claims.ledger import Trial
from support import SEEDS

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


@pytest.mark.parametrize("problem", PROBLEMS.entries)
def test_every_candidate_bound_is_a_bound(problem):
    """Each one is checked, since only the tightest would show in the row."""

    for seed in SEEDS:
        for family in ("bernoulli", "heavy_tailed", "rare_events"):
            instance = probegap.generate(
                family, problem=problem, n=3 + seed % 4, seed=seed, costs="random"
            )
            trial = Trial(instance, [0.4, 1, 2, 3.5, 0][seed % 5])
            for name, value in candidates(trial.case).items():
                assert trial.problem.sign * (value - trial.adapt) >= -1e-10 * trial.adapt, (
                    instance,
                    name,
                )


def test_complementary_jobs_gain_only_together():
    items = [{"values": values, "probs": [0.5, 0.5]} for values in ([0, 2], [1.5, 3.5])]
    instance = probegap.from_dict({"problem": "completion_time", "items": items})
    none, one, soft, bound = probegap.measure(
        instance, 1, ["none", "best_set", "adaptive_soft", "bound"]
    ).value
    assert none == one == 4.5 and bound <= soft == pytest.approx(4.5 - 0.125 / 1.5)


def test_a_skipped_optimum_is_bracketed():
    instance = probegap.generate("jobs", n=13)
    solvers = ["none", "greedy", "adaptive_hard", "adaptive_soft"]
    exact = probegap.measure(instance, 6, solvers)[:2]
    bracketed = probegap.measure(instance, 6, solvers, memory_limit="1MB")
    assert list(bracketed.status[2:]) == ["skipped"] * 2 and bracketed.gap_soft.isna().all()
    for kind in ("gap_hard", "gap_soft"):
        assert (
            exact[kind].between(bracketed[f"{kind}_low"][:2], bracketed[f"{kind}_high"][:2]).all()
        )


def test_greedy_takes_the_best_single_item_and_breaks_ties_by_file_order():
    sure = [
        {"name": "cheap", "cost": 0.1, "values": [1], "probs": [1]},
        {"name": "dear", "values": [5], "probs": [1]},
    ]
    instance = probegap.from_dict({"problem": "max_element", "selection": "probed", "items": sure})
    assert probegap.measure(instance, 1, ["greedy"]).probes[0] == '["dear"]'
    coins = probegap.generate("min_element_gap", n=5)
    assert json.loads(probegap.measure(coins, 3, ["greedy"]).probes[0]) == ["i1", "i2", "i3"]


def test_an_unseen_value_is_used_as_it_is():
    frame = pd.DataFrame({"a": [10, 30.0], "b": [8, 50.0], "c": [7, 60.0]})
    policy = probegap.policy(probegap.from_samples(frame, problem="min_element"), 2)
    assert policy.next({"a": 10}) is not None and policy.next({"a": 0.5}) is None
    assert [policy.decide({"a": value}) for value in (28.9, 29.1)] == ["a", "b"]
    with pytest.raises(probegap.InputError, match="unknown item"):
        policy.next({"z": 1})


def test_a_seed_draws_the_lottery():
    instance = probegap.generate("min_element_gap", n=1, problem="min_element")
    coin = probegap.from_dict(
        {**instance.to_dict(), "problem": "max_element", "selection": "probed"}
    )
    probes = [probegap.policy(coin, 0.25, "adaptive_soft", seed).next({}) for seed in range(400)]
    assert 70 < probes.count("i1") < 130 and probes[:20] == [
        probegap.policy(coin, 0.25, "adaptive_soft", s).next({}) for s in range(20)
    ]


def test_held_out_rows_show_correlation():
    noise = np.random.default_rng(0).random((600, 3))
    for rows, gains in ((noise, 0.25), (noise[:, [0, 0, 0]], 0.0)):
        instance = probegap.from_samples(
            pd.DataFrame(rows, columns=list("abc")), problem="min_element"
        )
        row = probegap.holdout(instance, 3, ["adaptive_hard"]).iloc[0]
        assert row.predicted == pytest.approx(0.25, abs=0.04)
        assert (row.gain, row.held_out) == pytest.approx((gains, 0.5 - gains), abs=0.05)
        # 300 rows of the least of three uniforms, or of one.
        deviation = (3 / 80) ** 0.5 if gains else 12**-0.5
        width = row.held_out_high - row.held_out_low
        assert width == pytest.approx(2 * 1.96 * deviation / 300**0.5, rel=0.15)


def test_a_wide_tree_is_folded_to_its_limit():
    frame = pd.DataFrame(np.random.default_rng(0).random((200, 4)), columns=list("abcd"))
    policy = probegap.policy(probegap.from_samples(frame, problem="max_element"), 3)
    tree = policy.tree(500)
    assert len(tree["root"]["branches"]) == 200 and json.dumps(tree).count('"then"') == 400
    last = [way for way in tree["root"]["branches"] if way["then"].get("folded")][-1]
    assert last["then"]["probe"] == policy.next({tree["root"]["probe"]: last["value"]})
