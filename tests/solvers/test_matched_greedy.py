"""The greedy set that is given the rounding's spend."""

import pytest

import probegap


@pytest.mark.parametrize(
    ("generator", "problem", "n"),
    [("heavy_tailed", "completion_time", 20), ("clustered", "k_median", 10)],
)
def test_it_is_greedy_at_the_roundings_spend_whether_that_is_more_or_less(generator, problem, n):
    instance = probegap.generate(generator, problem=problem, n=n, seed=2)
    table = probegap.measure(instance, 2, ["lp_rounding", "greedy_at_lp_spend"])
    rounding, matched = table.itertuples()
    plain = probegap.measure(instance, rounding.spend, ["greedy"]).iloc[0]
    assert matched.spend == rounding.spend != 2
    assert (matched.probes, matched.value) == (plain.probes, plain.value)
