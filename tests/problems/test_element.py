"""The maximum and the minimum, against closed forms."""

import pytest

import probegap
from support.values import close, values


@pytest.mark.parametrize("n", [5, 30, 200])
def test_fair_coins_keep_their_digits(n):
    found = values(
        probegap.generate("min_element_gap", n=n), 2, ["best_set", "adaptive_soft", "bound"]
    )
    assert found == pytest.approx(
        {"best_set": 1 / 8, "adaptive_soft": 0.5**n, "bound": 0.5**n}, rel=1e-9, abs=0
    )


def test_a_thousand_identical_items():
    found = values(
        probegap.generate("probing_gain", n=1000), 100, ["adaptive_hard", "adaptive_soft"]
    )
    assert found["adaptive_hard"] == close(1000 * (1 - 0.999**100) + 0.999**100)
    # Probing until a hit finds one in each thousand probes, whatever the stopping rule.
    assert found["adaptive_soft"] == close(100 + 0.9)


def test_the_hard_gap_of_the_minimum_has_no_bound():
    big = 1000.0
    laws = [(1, big**3, big**-2), (0, big**4, 1 / big), (big, big**7, big**-4)]
    items = [{"values": [low, high], "probs": [1 - p, p]} for low, high, p in laws]
    found = values(
        probegap.from_dict({"problem": "min_element", "items": items}),
        2,
        ["best_set", "adaptive_hard"],
    )
    assert found["best_set"] / found["adaptive_hard"] == pytest.approx(big / 2, rel=0.01)
