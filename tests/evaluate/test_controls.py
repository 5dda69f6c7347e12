"""Control variates narrow a sampled row's interval, which must still cover the exact value."""

import pandas as pd
import pytest

import probegap

SOLVERS = ["greedy", "lp_rounding", "adaptive_greedy"]


def sampled(instance, seed, solvers=SOLVERS):
    return probegap.measure(instance, [2, 4], solvers, seed, "monte_carlo", 2000)


@pytest.mark.parametrize("family", ["uniform", "rare_events"])
def test_intervals_are_three_times_narrower_and_still_cover(family, monkeypatch):
    instances = [
        probegap.generate(family, problem="completion_time", n=7, seed=s) for s in range(10)
    ]
    truth = pd.concat(probegap.measure(instance, [2, 4], SOLVERS) for instance in instances).value
    controlled = pd.concat(map(sampled, instances, range(10)))
    monkeypatch.setattr("probegap.measuring.rows.optimum_as_control", lambda case: None)
    plain = pd.concat(map(sampled, instances, range(10)))
    widths = [(table.ci_high - table.ci_low).to_numpy() for table in (plain, controlled)]
    assert pd.Series(widths[0] / widths[1]).median() > 3
    assert ((controlled.ci_low <= truth) & (truth <= controlled.ci_high)).mean() >= 0.93


def test_a_policy_that_is_optimal_has_a_gap_of_exactly_1_and_an_interval():
    """With the items' own terms alone, the maximum of three would keep some noise."""
    instance = probegap.generate("probing_gain", n=3, selection="probed")
    table = probegap.measure(instance, 3, ["greedy", "adaptive_hard"], 0, "monte_carlo", 2000)
    assert table.method[0] == "monte_carlo" and table.ci_low[0] < table.value[0] < table.ci_high[0]
    assert table.gap_hard[0] == pytest.approx(1, abs=1e-9)


def test_a_row_is_the_same_whatever_else_is_in_the_run():
    instance = probegap.generate("jobs", n=6)
    together = sampled(instance, 0, ["adaptive_hard", *SOLVERS]).set_index(["solver", "budget"])
    alone = probegap.measure(instance, 4, ["lp_rounding"], 0, "monte_carlo", 2000)
    assert alone.value[0] == together.value["lp_rounding", 4]
