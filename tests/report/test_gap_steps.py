"""The two steps of the gap, on rows that can be worked out by hand."""

import math

import pytest

import probegap
from probegap.measuring.rows import Row
from probegap.model.rules import Terms
from probegap.report.run import comparisons, gap_steps
from probegap.report.run.steps_plot import plot_steps
from support.made_up import case, table_of

EXACT = {
    "none": 200,
    "best_set": 120,
    "two_rounds": 114,
    "adaptive_hard": 110,
    "adaptive_soft": 100,
}
SKIPPED = [Row(Terms(2.0), name, "skipped") for name in gap_steps.OPTIMA]
BRACKETED = {
    "none": (200, 200), "searched_set": (118, 120), "set_bound": (115, 116),
    "adaptive_lookahead": (110, 112), "hard_bound": (107, 108), "adaptive_priced": (104, 106),
    "sampled_bound": (100, 102),
}  # fmt: skip


def exact(scale=1, **labels):
    return case(
        **labels, **{name: (100 + scale * (value - 100),) * 2 for name, value in EXACT.items()}
    )


def test_exact_steps_multiply_to_the_soft_gap_and_their_shares_add_up_to_the_sets_loss():
    row = gap_steps.steps(table_of(exact())).iloc[0]
    assert (row.choosing, row.moving) == pytest.approx((120 / 110, 1.1))
    assert (row.choosing_share, row.moving_share, row.two_rounds) == pytest.approx((0.1, 0.1, 0.6))


@pytest.mark.parametrize("sense", ["min", "max"])
def test_unknown_optima_give_the_widest_steps_of_the_cautious_ends_and_no_mean(sense):
    table = table_of(case(sense, others=SKIPPED, **BRACKETED))
    row = gap_steps.steps(table).iloc[0]
    assert "choosing" not in row and "moving" not in row
    assert (row.choosing_low, row.choosing_high) == pytest.approx((115 / 112, 120 / 107))
    assert (row.moving_low, row.moving_high) == pytest.approx((107 / 106, 112 / 100))
    if sense == "min":
        assert (row.moving_share_low, row.moving_share_high) == pytest.approx((1 / 100, 12 / 94))
    assert comparisons.adapting(table).gap_at_least[0] == pytest.approx(115 / 106)


def test_the_band_widens_with_the_spread_of_the_instances():
    row = gap_steps.steps(table_of(*(exact(scale, seed=scale) for scale in (1, 2, 3)))).iloc[0]
    assert row.moving == pytest.approx(math.prod([1.1, 1.2, 1.3]) ** (1 / 3))
    assert row.moving_low == 1 and row.moving_high > 1.4


def test_the_map_prints_each_cells_own_step():
    table = table_of(
        *(exact(n * budget, n=n, budget=budget) for n in (1, 2) for budget in (1.0, 3.0))
    )
    moving = plot_steps(gap_steps.steps(table)).subfigs[1].axes[0]
    assert [text.get_text() for text in moving.texts] == ["10", "20", "30", "60"]


def test_the_steps_agree_with_the_tables_own_gaps_and_shares():
    instance = probegap.generate("heavy_tailed", problem="covering", n=6)
    table = probegap.measure(instance, [2, 3])
    steps, sets = gap_steps.steps(table), table[table.solver == "best_set"]
    assert list(steps.choosing * steps.moving) == pytest.approx(list(sets.gap_soft))
    assert list(1 - steps.choosing_share - steps.moving_share) == pytest.approx(
        list(sets.share_soft)
    )
