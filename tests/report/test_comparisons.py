"""What a report says about adapting and about the paper's rounding, on made-up rows."""

import math

import pytest

from probegap.report.run import comparisons
from probegap.report.run.run_figures import run_figures
from probegap.report.run.run_page import run_page
from probegap.report.run.summary import printed
from support.made_up import case, table_of

both_senses = pytest.mark.parametrize("sense", ["min", "max"])
ABOUT = {"caveats": {"cut": [], "approximation": [], "missed_precision": []}}
LARGE = {
    "greedy": (110, 112),
    "searched_set": (118, 120),
    "adaptive_priced": (104, 106),
    "sampled_bound": (100, 102),
}


def lead_of(*cases):
    return " ".join(run_page(table_of(*cases), ABOUT).lead)


@both_senses
def test_only_the_best_set_bounds_the_gap_from_below(sense):
    small = case(sense, n=10, best_set=(102, 102), adaptive_soft=(100, 100))
    middle = case(sense, n=20, best_set=(109, 109), **LARGE)
    cases = small, middle, case(sense, n=200, **LARGE)
    sizes = comparisons.adapting(table_of(*cases))
    assert list(sizes.set) == ["best_set", "best_set", "searched_set"]
    assert list(sizes.gap_at_least) == pytest.approx([1.02, 109 / 106, 1])
    assert list(sizes.gap_at_most) == pytest.approx([1.02, 1.09, 1.2])
    assert list(sizes.iloc[2][["low", "high"]]) == pytest.approx([118 / 106, 120 / 104])
    page = run_page(table_of(*cases), ABOUT)
    (words,) = page.lead
    assert "1.020 at n = 10 and 1.133 (1.113 to 1.154) at n = 200" in words and "grows" in words
    assert "1.020 at n = 10 and at most 1.200 at n = 200" in words
    figures = {name: draw for name, draw, _ in run_figures(table_of(*cases), ABOUT)}
    drawn = [list(line.get_ydata()) for line in figures["adapting"]().axes[0].lines]
    assert (
        list(sizes.factor) in drawn and list(sizes.gap_at_most) in drawn and "frontier" in figures
    )


def test_a_trend_must_stand_out_from_the_spread_of_the_instances():
    def lead(*values):
        exact = case(n=10, best_set=(130, 130), adaptive_soft=(100, 100))
        found = (
            case(seed=seed, searched_set=(value, value), adaptive_priced=(100, 100))
            for seed, value in enumerate(values)
        )
        return lead_of(exact, *found)

    assert "shrinks" in lead(109, 110, 111) and "no trend" in lead(100, 105, 125)
    assert "no trend" in lead(130.01, 130.01, 130.01)
    assert "loses to the set" in lead(95, 95, 95) and "shrinks" not in lead(95, 95, 95)


@both_senses
@pytest.mark.parametrize(
    ("rounding", "verdict"),
    [((80, 81), "rounding beats"), ((89, 92), "neither"), ((95, 96), "rounding loses")],
)
def test_the_rounding_is_judged_against_the_greedy_of_equal_spend(sense, rounding, verdict):
    rows = {"lp_rounding": rounding, "greedy_at_lp_spend": (90, 91), "greedy": (100, 100)}
    spends = {"lp_rounding": 6.0, "greedy_at_lp_spend": 6.0}
    cases = [case(sense, spends=spends, seed=seed, **rows) for seed in range(2)]
    (row,) = comparisons.rounding(table_of(*cases)).itertuples()
    assert (row.wins, row.losses) == (2 * ("beats" in verdict), 2 * ("loses" in verdict))
    assert row.mean_spend == 3
    assert row.factor_at_budget == pytest.approx(math.sqrt(math.prod(rounding)) / 100)
    # Two cases with worlds of their own have √2 times less noise than one.
    assert row.high_at_budget / row.low_at_budget == pytest.approx(
        (rounding[1] / rounding[0]) ** math.sqrt(0.5)
    )
    assert verdict in lead_of(*cases)


def test_the_rounding_at_the_largest_size_is_not_hidden_by_many_small_cases():
    rival = {"greedy_at_lp_spend": (100, 100)}
    small = [case(n=10, seed=seed, lp_rounding=(110, 110), **rival) for seed in range(20)]
    words = lead_of(case(n=200, lp_rounding=(95, 95), **rival), *small)
    assert "rounding loses" in words and "At n = 200 alone it is 0.950." in words


def test_one_set_ties_with_itself_and_a_problem_without_a_rounding_says_so():
    rows = dict.fromkeys(["lp_rounding", "greedy_at_lp_spend"], (90, 99))
    idle = case(spends=dict.fromkeys(rows, 0.0), **rows)
    words = lead_of(idle, case(problem="knapsack", **LARGE))
    assert comparisons.rounding(table_of(idle))[comparisons.FACTOR].values.tolist() == [[1, 1, 1]]
    assert "probes nothing in any" in words
    assert "probes nothing in 1 of" in lead_of(idle, case(seed=1, **rows))
    assert words.count("no rounding to compare") == 1


@both_senses
def test_a_single_run_says_which_kind_of_bound_it_rests_on(sense):
    sampled = lead_of(case(sense, **LARGE, bound=(80, 80)))
    assert "a sampled bound limits what adapting can add to a factor of 1.12," in sampled
    assert "best adaptive policy found" in sampled and "proven" not in sampled
    assert "A proven bound limits" in lead_of(case(sense, **LARGE, bound=(103, 103)))


def test_many_problems_open_with_a_table_and_not_with_paragraphs():
    problems = ["tsp", "makespan", "covering"]
    page = run_page(table_of(*(case(problem=name, **LARGE) for name in problems)), ABOUT)
    (glance,) = page.headline
    assert not page.lead and list(glance.table.problem) == problems
    assert set(glance.table["soft gain found"]) == {"1.133 (1.113 to 1.154)"}


def test_a_summary_names_every_plug_in_and_what_the_rounding_spends():
    rows = {"greedy": (110, 110), "best_set": (105, 105), "adaptive_hard": (100, 100)}
    rows |= {"lp_rounding": (95, 95), "random": (104, 104), "dgv": (120, 120)}
    cases = [case(seed=seed, spends={"lp_rounding": 5.0}, **rows) for seed in range(2)]
    table = table_of(*cases).replace({"random": "mine", "dgv": "yours"})
    words = printed(page := run_page(table, ABOUT), table)
    assert "the gap of mine is 1.04" in words and "the gap of yours is 1.2" in words
    assert "the gap of lp_rounding is 0.95" in words and "spends up to 2.5C" in words
    assert list(page.headline[0].table.ratio) == pytest.approx([110 / 104, 110 / 120])
    against = run_page(table, ABOUT | {"baseline": "mine"}).headline[0].table.set_index("solver")
    assert len(against) == 5 and against.ratio["best_set"] == pytest.approx(104 / 105)


def test_the_rounding_is_named_beside_what_adapting_gains():
    cases = [case(seed=seed, lp_rounding=(125, 126), **LARGE) for seed in range(2)]
    assert "adapting gains" in lead_of(*cases) and "the gap of lp_rounding" in lead_of(*cases)
