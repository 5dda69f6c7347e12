"""Policies on rows that the model has not seen."""

import numpy as np
import pandas as pd
import pytest

import probegap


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


def test_holding_out_the_last_rows_shows_drift():
    """`a` is the better one in the first half, and the worse one in the second."""
    frame = pd.DataFrame({"a": [1.0] * 50 + [9.0] * 50, "b": [4.0, 6.0] * 50})
    instance = probegap.from_samples(frame, problem="min_element")
    last = probegap.holdout(instance, 0, ["none"], split="last").iloc[0]
    assert (last.predicted, last.fitted, last.held_out) == (1, 1, 9)
    assert 4 < probegap.holdout(instance, 0, ["none"]).held_out[0] < 7
