"""The certificate by interval arithmetic, against the one by fractions."""

import random
from fractions import Fraction

import pytest

import probegap
from probegap.paper.records import climb, intervals
from probegap.paper.records.certificate import Certifier
from probegap.paper.records.certified import certified
from probegap.paper.records.genome import Goal
from probegap.paper.records.intervals import IntervalCertifier
from probegap.paper.records.kinds import shape_of

KEYS = [
    {"problem": problem, "selection": selection} | more
    for problem, more in [
        ("max_element", {}),
        ("knapsack", {"capacity": 9}),
        ("knapsack", {"capacity": 9, "fractional": True}),
        ("knapsack_sizes", {"capacity": 9}),
    ]
    for selection in ("any", "probed")
]


def few_kinds(keys, rng):
    """Kinds that a budget can use up and kinds that it cannot, with chances down to 1e-6."""
    items = []
    for copies in rng.sample([1, 2, 4], 2):
        probs = rng.choice([[0.7, 0.3], [0.999999, 1e-6], [0.1, 0.25, 0.65]])
        item = {"copies": copies, "probs": probs}
        if keys["problem"] == "knapsack_sizes":
            sizes = [5, 7, 9, 12] if keys["selection"] == "any" else [0, 3, 4.5, 6, 12]
            item |= {"values": rng.sample(sizes, len(probs)), "profit": rng.choice([1, 2.3, 7])}
        else:
            item["values"] = [rng.choice([0, 0.1]), *(round(0.7 / p, 2) for p in probs[1:])]
        if keys["problem"] == "knapsack":
            item["size"] = rng.choice([3, 4.5, 5, 9])
        items.append(item)
    return probegap.from_dict(keys | {"items": items})


@pytest.mark.parametrize("keys", KEYS, ids=lambda keys: "-".join(map(str, keys.values())))
def test_an_interval_holds_the_exact_value_and_is_narrow(keys):
    for seed in range(8):
        instance, budget = few_kinds(keys, random.Random(seed)), [1.0, 2.0, 2.5, 3.0][seed % 4]
        shape, exact = shape_of(instance, budget), Certifier(instance)
        assert intervals.covers(shape)
        hard, soft = (IntervalCertifier(shape, budget, soft) for soft in (False, True))
        for solver, (low, high) in {
            "best_set": hard.best_set(),
            "adaptive_hard": hard.adaptive(),
            "adaptive_soft": soft.adaptive(),
        }.items():
            assert low <= exact.value(solver, budget) <= high, (seed, solver)
            assert high - low < 1e-11 * max(1, high), (seed, solver)


def long_shots(copies):
    item = {"copies": copies, "values": [0, 1], "probs": [0.98, 0.02]}
    return probegap.from_dict({"problem": "max_element", "selection": "probed", "items": [item]})


SOFT = Goal("max_element", 500, 50.0, against="adaptive_soft")


def test_a_long_certificate_holds_the_closed_form():
    record, miss = certified(long_shots(500), SOFT), Fraction(49, 50)
    gap = (1 - miss**500) / (1 - miss**50)
    assert Fraction(record.certificate) < gap < Fraction(record.certificate_high)


def test_a_find_is_dropped_if_the_engine_and_the_intervals_disagree(monkeypatch):
    true = certified(long_shots(500), SOFT).gap
    wrong = climb.Found(*[true * (1 + 1e-8)] * 3, one_draw=False)
    monkeypatch.setattr(climb, "measured", lambda *_: wrong)
    with pytest.raises(probegap.InputError, match="the engine measures"):
        certified(long_shots(500), SOFT)


@pytest.mark.parametrize(
    ("keys", "item"),
    [
        ({"problem": "min_element"}, {}),
        ({"problem": "max_element"}, {"cost": 2}),
        ({"problem": "knapsack_sizes", "capacity": 10}, {"profit": 1}),
    ],
)
def test_intervals_decline_what_their_states_cannot_describe(keys, item):
    item = item | {"copies": 20, "values": [5, 20], "probs": [0.5, 0.5]}
    assert not intervals.covers(shape_of(probegap.from_dict(keys | {"items": [item]}), 2.0))
