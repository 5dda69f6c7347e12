"""Plans that buy signals, use context and pay a price, on tables whose best plan is known."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.planning.signals import following
from probegap.report.plan import plan_words
from support.plans import walked

SIGNALS = {"kind": ["kind"], "left": ["l1", "l2"], "right": ["r"], "noise": ["n"]}
COSTS = {"kind": 0.25, "left": 4, "right": 4, "noise": 1}


def gated(rows, seed=0):
    """The kind says which signal tells the better item. For the kind `easy` it is always x."""
    rng = np.random.default_rng(seed)
    kind, (left, right) = rng.choice(["west", "east", "easy"], rows), rng.choice([-1, 1], (2, rows))
    is_x = np.select([kind == "west", kind == "east"], [left, right], 1) > 0
    losses = np.where(np.column_stack([is_x, ~is_x]), 10, 50) + rng.normal(size=(rows, 2))
    features = {"kind": kind, "l1": left, "l2": rng.random(rows), "r": right, "n": rng.random(rows)}
    return pd.DataFrame(losses, columns=["x", "y"]).assign(**features)


def planned(rows, **options):
    table = pd.DataFrame({"item": list(COSTS), "cost": list(COSTS.values())})
    usual = {"signals": SIGNALS, "hidden": "all", "item_table": table}
    return probegap.plan(rows, "min_element", **usual | options)


def net_values(plan, rows):
    for row in rows.to_dict("records"):
        probes, seen = walked(plan, row)
        yield row[plan.decide(seen)] + plan.price * sum(COSTS[name] for name in probes)


@pytest.fixture(scope="module")
def plan():
    return planned(gated(240), price=1)


def test_it_buys_each_signal_only_where_that_pays(plan):
    best = {"west": ["kind", "left"], "east": ["kind", "right"], "easy": ["kind"]}
    for row in gated(30, seed=1).to_dict("records"):
        assert walked(plan, row)[0] == best[row["kind"]]
    assert plan.probes is None and plan.adapting[1] > 0


def test_its_value_is_net_of_the_price_and_holds_on_new_rows(plan):
    best = 10 + 0.25 + 4 * 2 / 3
    assert plan.low < best < plan.high < 15 and plan.spend == pytest.approx(best - 10, abs=0.3)
    assert np.mean(list(net_values(plan, gated(300, seed=1)))) == pytest.approx(best, abs=0.4)


def test_the_words_name_what_is_never_bought_and_show_the_tests(plan):
    saved = plan.to_dict()
    assert "It never buys noise." in " ".join(plan_words.answer(saved, "min", ""))
    moves = "\n".join(plan_words.first_moves(saved))
    assert moves.startswith("probe kind\n  if kind is ") and "probe left, then stop" in moves


def test_at_a_price_above_what_it_could_gain_it_buys_nothing():
    plan = planned(gated(100), price=100, signals={k: SIGNALS[k] for k in COSTS})
    assert plan.next({}) is None and plan.value == pytest.approx(plan.baseline, rel=0.02)


def test_context_steers_the_first_probe_and_costs_nothing():
    signals, rows = {name: SIGNALS[name] for name in ("left", "right")}, gated(200)
    plan = planned(rows.drop(columns="n"), budget=4, signals=signals, context=["kind"])
    assert [plan.next({"kind": kind}) for kind in ("west", "EAST")] == ["left", "right"]
    assert plan.value == pytest.approx(10, abs=0.6) and plan.context == ["kind"]
    assert plan.decide({"kind": "never seen"}) == plan.decide({"kind": None}) == "x"
    with pytest.raises(probegap.InputError, match="context has the column 'kind'"):
        plan.next({})


def test_features_that_tell_nothing_promise_nothing():
    """A forest can learn every fitted row by heart, and would then promise about 1/4."""
    plans = []
    for seed in range(3):
        noise = pd.DataFrame(np.random.default_rng(seed).random((80, 7)), columns=list("abcwxyz"))
        signals = {"all": list("wxyz")}
        plans.append(probegap.plan(noise, "min_element", price=0.02, signals=signals, hidden="all"))
    assert np.mean([plan.value for plan in plans]) == pytest.approx(0.5, abs=0.05)
    assert not any(plan.gain[1] > 0 for plan in plans)


@pytest.mark.parametrize("failure", [None, np.nan, pd.NA])
def test_a_signal_that_failed_is_paid_for_and_tells_nothing(plan, failure):
    for seen in ({"l1": failure, "l2": failure}, {"left": failure}):
        assert plan.next({"kind": "west"} | seen) is None
        assert plan.decide({"kind": "west"} | seen) == plan.decide({"kind": "west"})
    assert plan.decide({"kind": "west", "l1": -1, "l2": failure}) == "y"


def test_a_failure_that_is_common_is_a_reading_of_its_own():
    rows = gated(80)[["x", "y", "n"]]
    rows["n"] = rows.n.where(rows.x < 30)
    plan = probegap.plan(rows, "min_element", 1, signals=["n"], hidden="all")
    assert [plan.decide({"n": seen}) for seen in (None, 0.5)] == ["y", "x"] and plan.value < 12


@pytest.mark.parametrize(
    ("seen", "message"),
    [
        ({"l1": 1}, "'left' shows the column 'l2'"),
        ({"r": "high"}, "'r' must be a number"),
        ({"l3": 1}, "unknown item or feature"),
    ],
)
def test_what_was_seen_is_checked(plan, seen, message):
    with pytest.raises(probegap.InputError, match=message):
        plan.next(seen)


def test_a_saved_plan_is_format_3_and_moves_alike_without_searching(plan, tmp_path, monkeypatch):
    plan.save(file := tmp_path / "plan.json")
    stored = json.loads(file.read_text(), parse_constant=pytest.fail)
    assert (stored["format"], stored["budget"], stored["price"]) == (3, None, 1)
    monkeypatch.setattr(following, "tried_sets", None)
    for again in (probegap.load_plan(file), pickle.loads(pickle.dumps(plan))):
        assert again.to_dict() == plan.to_dict() and again.tree() == plan.tree()
        assert list(net_values(again, gated(20, 2))) == list(net_values(plan, gated(20, 2)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"budget": 1}, "over the budget"),
        ({"purchases": {"buy": ["x"], "then": {"items": False}}}, "forbidden"),
        ({"purchases": {"by": "kind", "is": "north", "yes": {}, "no": {}}}, "damaged"),
        ({"purchases": {"buy": ["kind"]}}, "damaged"),
    ],
)
def test_an_edited_plan_cannot_break_the_rules(plan, tmp_path, change, message):
    (file := tmp_path / "plan.json").write_text(json.dumps(plan.to_dict() | change))
    with pytest.raises(probegap.InputError, match=message):
        probegap.load_plan(file)


def test_a_signal_shows_which_item_is_worth_a_probe():
    rng = np.random.default_rng(0)
    which = rng.integers(0, 3, 90)
    rows = pd.DataFrame(100 * (which[:, None] == range(3)) + rng.random((90, 3)))
    rows = rows.add_prefix("box").assign(hint=which * -1.5)
    plan = probegap.plan(rows, "max_element", 2, signals=["hint"], selection="probed")
    assert plan.next({}) == "hint" and plan.value > 100
    assert [plan.next({"hint": seen}) for seen in (0, -1.5, -3)] == ["box0", "box1", "box2"]


def test_a_signal_serves_a_problem_that_picks_no_single_item():
    rng = np.random.default_rng(0)
    is_long = rng.random((60, 1)) < 0.5
    rows = pd.DataFrame(np.where(is_long, [20, 1], [1, 20]) + rng.random((60, 2)), columns=[*"ab"])
    rows["flag"] = is_long
    plan = probegap.plan(rows, "completion_time", price=1, signals=["flag"], hidden="all")
    assert plan.probes == ["flag"] and plan.value == pytest.approx(2 * 1.5 + 20.5 + 1, abs=0.3)
    assert [plan.decide({"flag": seen}) for seen in (True, False)] == [["b", "a"], ["a", "b"]]


def test_no_row_is_judged_by_a_forest_that_saw_it():
    """The feature is noise, so following it does worse on new rows than on the fitted ones."""
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"a": rng.random(60), "b": rng.random(60), "f": rng.normal(size=60)})
    plan = probegap.plan(rows, "min_element", 1, context=["f"], hidden="all")
    tried = plan.candidates.set_index("model").loc["context alone"]
    assert tried.value > tried.promised + 0.01
