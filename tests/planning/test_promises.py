"""A plan promises nothing impossible, and credits adapting with nothing that a set could do."""

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.report.plan import plan_words


def hard_for_all(rows=120):
    rng = np.random.default_rng(0)
    times = np.where(rng.random((rows, 1)) < 0.4, 900, 10) * rng.lognormal(0, 0.2, (rows, 4))
    return pd.DataFrame(times, columns=list("abcd"))


def as_long(frame):
    return frame.rename_axis("task").reset_index().melt("task", var_name="item")


@pytest.mark.parametrize("kept", [1.0, 0.998, 0.5])
def test_a_shuffled_long_table_promises_no_more_than_perfect_knowledge(kept):
    wide = hard_for_all()
    plan = probegap.plan(as_long(wide).sample(frac=kept, random_state=0), "min_element", 2)
    assert plan.value >= 0.95 * wide.min(axis=1).mean() and plan.low <= plan.value <= plan.high
    if kept == 0.5:  # So few cells give only the independent candidates, which promise far more.
        assert plan.candidates.value.min() < 0.6 * plan.value
        assert "perfect knowledge" in plan.notices[-1] and plan.high >= plan.baseline
        assert plan.gain[0] == pytest.approx(plan.baseline - plan.value) and plan.gain[1] <= 0


def test_a_lucky_part_of_the_rows_promises_no_more_than_all_of_them_allow():
    wide = hard_for_all()
    plans = [probegap.plan(wide, "min_element", 4, seed, max_rows=20) for seed in range(4)]
    assert min(plan.value for plan in plans) == pytest.approx(wide.min(axis=1).mean())


def specialists(rows=160):
    """Four items are each good on one kind of task. The gauge is never good, but shows the kind."""
    rng = np.random.default_rng(0)
    kind = rng.integers(0, 4, rows)
    good = {name: np.where(kind == at, 5, 60) for at, name in enumerate("abcd")}
    return pd.DataFrame(good | {"gauge": 100 + 50 * kind}) + rng.random((rows, 5))


def test_with_one_probe_nothing_adapts():
    plan = probegap.plan(specialists(), "min_element", 1)
    assert plan.probes == ["gauge"] and plan.value < 6 and plan.adapting == (0, 0, 0)
    assert not plan.candidates.adaptive.any()
    assert "nothing to adapt" in " ".join(plan_words.answer(plan.to_dict(), "min", ""))


def test_a_set_may_probe_for_information_too():
    plan = probegap.plan(specialists(), "min_element", 2)
    sets = plan.candidates[~plan.candidates.adaptive]
    assert "gauge" in sets.probes[sets.value.idxmin()] and sets.value.min() < 6
    assert plan.adapting[1] <= 0 and abs(plan.adapting[0]) < 0.5
