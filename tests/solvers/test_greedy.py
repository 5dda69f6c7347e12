"""The greedy set's rules."""

import json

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
