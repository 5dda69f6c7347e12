"""The greedy set's rules."""

import json

import pytest

import probegap


def test_greedy_takes_the_best_single_item_and_breaks_ties_by_file_order():
    sure = [
        {"name": "cheap", "cost": 0.1, "values": [1], "probs": [1]},
        {"name": "dear", "values": [5], "probs": [1]},
    ]
    instance = probegap.from_dict({"problem": "max_element", "selection": "probed", "items": sure})
    assert probegap.measure(instance, 1, ["greedy"]).probes[0] == '["dear"]'
    coins = probegap.generate("min_element_gap", n=5)
    assert json.loads(probegap.measure(coins, 3, ["greedy"]).probes[0]) == ["i1", "i2", "i3"]


def test_the_papers_greedy_pays_only_for_probes_that_it_uses():
    items = [{"name": f"i{i}", "size": 1, "values": [4, 6], "probs": [0.5, 0.5]} for i in range(3)]
    instance = probegap.from_dict({"problem": "knapsack", "capacity": 3, "items": items})
    row = probegap.measure(instance, 1, ["greedy_paper"]).iloc[0]
    assert (row.value, row.spend, row.probes) == (15, 0, "[]")
    assert probegap.policy(instance, 1, "greedy_paper").next({}) is None


def test_many_identical_items_are_chosen_and_scored_exactly():
    items = [
        {
            "name": "common",
            "copies": 50,
            "size": 1,
            "values": [0, 1, 2],
            "probs": [0.9, 0.05, 0.05],
        },
        {"name": "rare", "copies": 3, "size": 1, "values": [0, 900], "probs": [0.999, 0.001]},
    ]
    data = {"problem": "knapsack", "capacity": 1, "selection": "probed", "items": items}
    table = probegap.measure(probegap.from_dict(data), 30, ["greedy", "best_set"])
    assert list(table.method) == ["exact", "exact"] and table.detail[0] == ""
    missed = 0.999**3
    by_hand = 900 * (1 - missed) + missed * (2 - 0.9**27 - 0.95**27)
    assert list(table.value) == pytest.approx([by_hand, by_hand], rel=1e-12)
