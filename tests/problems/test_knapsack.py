"""Knapsacks whose answers are known in closed form."""

import math

import probegap
from support.values import close, values


def test_hard_packings_go_to_ortools():
    """Even sizes and an odd capacity leave the fractional bound out of reach."""
    sizes = [2 * size for size in range(500, 560)]
    items = [{"size": size, "values": [size], "probs": [1]} for size in sizes]
    instance = probegap.from_dict({"problem": "knapsack", "capacity": 31_001, "items": items})
    row = probegap.measure(instance, 0, ["none"]).iloc[0]
    assert (row.value, row.detail) == (31_000, "")


def test_identical_items_of_random_size():
    """Only size 1 fits, three times. Blind placing ends at its first miss."""
    item = {"profit": 1, "values": [1, 9], "probs": [0.25, 0.75]}
    instance = probegap.from_dict(
        {"problem": "knapsack_sizes", "capacity": 3, "items": [item] * 40}
    )
    found = values(instance, 40, ["none", "best_set", "adaptive_hard", "adaptive_soft"])
    hits = sum(min(3, k) * math.comb(40, k) * 0.25**k * 0.75 ** (40 - k) for k in range(41))
    assert found.pop("none") == close(0.25 + 0.25**2 + 0.25**3)
    assert list(found.values()) == close([hits] * 3)
