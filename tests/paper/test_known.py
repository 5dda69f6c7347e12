"""The known results of neighbouring fields."""

import dataclasses
import math
from itertools import permutations, product

import pandas as pd
import pytest

import probegap
from probegap.cli import main
from probegap.paper import known
from support import ROOT, SEEDS
from support.awkward import awkward
from support.by_hand import played, worth

QUICK = [example.name for example in known.EXAMPLES if example.name != "tree"]


def test_every_quick_example_matches_and_gives_the_stored_ledger(tmp_path):
    assert main.run(["task=known", f"claim=[{','.join(QUICK)}]", f"out={tmp_path}"]) == 0
    ledger, stored = (
        pd.read_csv(tmp_path / "known.csv"),
        pd.read_csv(ROOT / "results" / "known.csv"),
    )
    assert set(stored.verdict) == {"matches"} and stored.example.nunique() == len(known.EXAMPLES)
    pd.testing.assert_frame_equal(
        ledger, stored[stored.file != "known/tree.yaml"].reset_index(drop=True)
    )


@pytest.mark.parametrize(
    "change",
    [
        {"known": {"adaptive_hard": 78.001}},
        {"first_probe": "alpha"},
        {"known": {"adaptive_hard": 78, "best_set": 76}},
    ],
)
def test_a_wrong_value_or_first_probe_does_not_match(change):
    (row,) = known.ledger_rows(dataclasses.replace(known.EXAMPLES[0], **change), ROOT / "known")
    assert row["verdict"] == "differs"


def test_fixed_order_is_the_best_of_all_orders_and_its_policy_earns_that():
    for seed in range(3 * len(SEEDS)):
        data, _ = awkward("knapsack_sizes", seed)
        laws = [list(zip(item["values"], item["probs"], strict=True)) for item in data["items"]]
        names, best = [item["name"] for item in data["items"]], 0
        for order in permutations(names):
            worlds = (
                (dict(zip(names, (v for v, _ in w), strict=True)), math.prod(p for _, p in w))
                for w in product(*laws)
            )
            best = max(best, sum(chance * worth(data, order, truth) for truth, chance in worlds))
        policy = probegap.policy(probegap.from_dict(data), 0, "fixed_order")
        assert policy.value == pytest.approx(best) == played(policy, data)[0]
