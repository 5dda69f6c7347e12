"""Every candidate keeps the rules and pays the price. A plan also keeps its time limit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.engine.outcomes import STOP
from probegap.planning.candidates import CANDIDATES
from probegap.planning.validating import validation
from probegap.report.plan import plan_words
from probegap.runtime import clock
from support.plans import walked

RULES = pd.DataFrame(
    [
        ("a", 1, "east", "", ""),
        ("b", 1, "east", "", ""),
        ("c", 1, "", "d", ""),
        ("d", 0.5, "", "", ""),
        ("e", 0.1, "", "", "true"),
        ("f", 0.1, "", "s", ""),
        ("s", 0.5, "east", "", ""),
        ("t", 0.5, "", "d", ""),
    ],
    columns=["item", "cost", "group", "after", "hidden"],
).set_index("item")


def spread(rows, seed=0):
    rng = np.random.default_rng(seed)
    values = rng.lognormal(2, [0.9, 0.8, 1.2, 0.1, 0.7, 0.9], (rows, 6))
    return pd.DataFrame(values, columns=list("abcdef"))


@pytest.mark.parametrize(
    ("problem", "keys"),
    [("max_element", {"price": 0.5}), ("knapsack", {"capacity": 2, "support": 2})],
)
def test_no_candidate_breaks_a_rule_even_where_probes_fail(problem, keys):
    rows = spread(24).assign(s=lambda rows: -rows.a, t=lambda rows: rows.c)
    options = {"signals": ["s", "t"], "item_table": RULES, "limits": {"east": 1}}
    plan = probegap.plan(rows, problem, 2.6, **options, **keys)
    assert set(plan.candidates.status) == {"ok"}
    fitted, used = plan._fitted, set()
    for candidate in (own for own in CANDIDATES if own.applies(fitted)):
        strategy = candidate.fit(fitted)
        for at, row in enumerate(rows[:6].to_dict("records")):
            seen, readings, names = {}, {}, []
            while (probe := strategy.next(seen, readings)) != STOP:
                name = fitted.names[probe]
                assert name not in ("e", *names) and RULES.after[name] in ("", *names)
                names.append(name)
                seen[probe] = None if name in "st" or at == 0 else row[name]
                readings |= {name: row[name]} if name in "st" else {}
            assert RULES.cost[names].sum() <= 2.6 and list(RULES.group[names]).count("east") <= 1
            strategy.decide(seen, readings)
            used.update(names)
    assert {"c", "d"} <= used  # So a prerequisite that gains nothing itself was paid for.


def test_with_a_price_it_nears_the_exact_policy_on_independent_items():
    rng, laws = np.random.default_rng(0), {"a": [0, 40], "b": [5, 25], "c": [1, 2]}
    rows = pd.DataFrame({name: rng.choice(values, 200) for name, values in laws.items()})
    plan = probegap.plan(rows, "max_element", price=3, selection="probed")
    # Open a. If it is empty, open b. Never open c.
    assert plan.low < -3 + 0.5 * 40 + 0.5 * (15 - 3) < plan.high
    assert [walked(plan, {"a": a, "b": 5})[0] for a in (0, 40)] == [["a", "b"], ["a"]]
    assert plan.candidates.value[plan.candidates.adaptive].min() > plan.value - 1
    assert plan.budget == np.inf and plan.to_dict()["format"] == 3


def test_an_item_whose_probe_failed_is_not_probed_again_nor_taken_as_seen():
    plan = probegap.plan(spread(40), "max_element", 2, selection="probed")
    first = plan.next({})
    second = plan.next({first: None})
    assert second not in (first, None) and plan.next({first: np.nan, second: 0.01}) is None
    assert plan.decide({first: None, second: 0.01}) == second
    assert plan.decide({first: None}) is None


def test_the_percentiles_are_those_of_the_held_out_rows():
    rows = spread(50).assign(a=lambda rows: rows.a / 1e3)[["a", "b"]]
    plan = probegap.plan(rows, "min_element", 0, columns=["a", "b"])
    expected = np.percentile(rows.a, [5, 50, 95])
    assert list(plan.percentiles.plan) == list(plan.percentiles.baseline) == list(expected)
    said = " ".join(plan_words.answer(plan.to_dict(), "min", ""))
    assert f"median is {expected[1]:.5g} and the 95th percentile {expected[2]:.5g}" in said


@pytest.mark.parametrize(
    ("dated", "slope", "split", "is_said"),
    [(True, 1, "random", True), (True, 0, "random", False), (False, 1, "random", False),
     (True, 1, "last", False)],
)  # fmt: skip
def test_split_last_is_suggested_where_dated_rows_drift(dated, slope, split, is_said):
    rows = spread(60)[["a", "b"]].assign(b=lambda rows: rows.b + slope * np.arange(60))
    rows = rows.assign(day=pd.date_range("2026-03-01", periods=60)) if dated else rows
    notices = " ".join(probegap.plan(rows, "min_element", 0, split=split).notices)
    assert ("split=last" in notices and "b drifts" in notices) == is_said


def test_short_of_time_it_gives_the_best_that_it_validated_and_names_the_rest(monkeypatch):
    def slowly(fitted):
        clock.current().start -= 1e3  # As if that much time had passed.
        clock.current().check()

    slow = [replace(c, fit=slowly) if c.adaptive else c for c in CANDIDATES]
    monkeypatch.setattr(validation, "CANDIDATES", slow)
    plan = probegap.plan(spread(30), "min_element", 2, time_limit=500)
    left_out = plan.candidates[plan.candidates.status == "skipped"]
    assert list(left_out.model) == [
        c.name for c in CANDIDATES if c.adaptive and "forest" not in c.name
    ]
    assert plan.probes and all(name in plan.notices[-1] for name in left_out.model)
    assert "time_limit" in plan.notices[-1] and np.isnan(plan.adapting[0])


def test_with_no_time_at_all_there_is_no_plan():
    with pytest.raises(probegap.InputError, match=r"no plan: it ran past time_limit"):
        probegap.plan(spread(30), "min_element", 2, time_limit=1e-9)


@pytest.mark.parametrize("keys", [{}, {"selection": "probed"}])
def test_deciding_many_rows_at_once_picks_what_the_plan_would_pick_on_each(keys, monkeypatch):
    """The cap makes ties, as timeouts do."""
    rng = np.random.default_rng(0)
    logs = rng.normal(size=(40, 1)) + 0.6 * rng.normal(size=(40, 4))
    rows, tables = pd.DataFrame(np.minimum(np.exp(logs), 2).round(2)).add_prefix("a"), []
    for cells in (10**6, 0):
        monkeypatch.setattr("probegap.planning.validating.replay.FEW_CELLS", cells)
        tables.append(probegap.plan(rows, "max_element", 2, **keys).candidates)
    pd.testing.assert_frame_equal(*tables, check_exact=True)
