"""The README, the pages, the figure and the records agree on each measured factor."""

import runpy

import pandas as pd
import pytest

import probegap
from probegap.report.words import number
from support import ROOT

LEDGER = pd.read_csv(ROOT / "results" / "claims.csv", dtype={"claim": str})
FACTORS = LEDGER.set_index("claim").factor
RECORDS = pd.concat(map(pd.read_csv, sorted(ROOT.glob("results/records*.csv"))), ignore_index=True)
SOFT = RECORDS[RECORDS.against == "adaptive_soft"].fillna({"variant": ""})


def test_the_marked_blocks_are_those_of_the_stored_tables():
    tool = runpy.run_path(str(ROOT / "tools" / "fill_docs.py"))
    texts = [page.read_text() for page in tool["PAGES"]]
    assert sorted(block[3] for text in texts for block in tool["BLOCK"].finditer(text)) == [
        "controls", "factors", "known", "leaderboard", "leaderboard", "sources", "study",
        "study_map", "under_rules", "verdicts", "worst_cases",
    ]  # fmt: skip
    assert [tool["filled"](text) for text in texts] == texts


def test_the_figure_shows_the_ledgers_factors():
    (axes,) = probegap.plot_claims(LEDGER).axes
    drawn = {text.get_text() for text in axes.texts}
    assert {number(factor, 4) for factor in FACTORS.dropna()} <= drawn


@pytest.mark.parametrize(
    ("claim", "problem"),
    [
        ("3.4", "completion_time"),
        ("4.3", "k_median"),
        ("D.5", "spanning_tree"),
        ("E.1", "makespan"),
    ],
)
def test_no_record_of_the_rounding_beats_the_ledger(claim, problem):
    """If one does, add it to paper/claims/finds.yaml."""
    gaps = SOFT.gap[(SOFT.solver == "lp_rounding") & (SOFT.problem == problem)]
    assert 1 < gaps.max() <= FACTORS[claim] * (1 + 1e-9)


@pytest.mark.parametrize(("section", "problem"), [("2", "max_element"), ("C", "knapsack_sizes")])
def test_the_records_of_a_set_are_the_ledgers_factors(section, problem):
    sets = SOFT[(SOFT.problem == problem) & (SOFT.variant == "selection=probed")]
    assert sets.gap.max() == pytest.approx(FACTORS[f"{section}.4"], abs=5e-4)
    at_unit_costs = sets[~sets.file.str.contains("unequal") & (sets.n <= 2000)]
    assert at_unit_costs.gap.max() == pytest.approx(FACTORS[f"{section}-headline"], abs=5e-4)
