"""Plans from rows: what they get on new rows, what they promise, and how they are saved."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.planning import trees
from probegap.planning.levels import Levels
from probegap.planning.validating import statistics
from probegap.planning.validating.folds import folds_of
from probegap.report.plan.plan_words import tree_lines


def tasks(rows, seed=0):
    """Hard tasks are hard for all. c is the best on easy tasks, and d on hard ones."""
    rng = np.random.default_rng(seed)
    hard = rng.random((rows, 1)) < 0.3
    scale = np.where(hard, [900, 1000, 1100, 200], [12, 11, 3, 500])
    return pd.DataFrame(scale * rng.lognormal(0, 0.2, (rows, 4)), columns=list("abcd")).round(2)


def seen_by(plan, row):
    seen = {}
    while name := plan.next(seen):
        assert name not in seen
        seen[name] = row[name]
    return seen


def delivered(plan, rows):
    return np.mean([row[plan.decide(seen_by(plan, row))] for row in rows.to_dict("records")])


@pytest.fixture(scope="module")
def plan():
    return probegap.plan(tasks(150), problem="min_element", budget=1)


def test_it_delivers_what_it_promises_where_the_independent_model_does_not(plan):
    new = tasks(1500, seed=1)
    assert plan.low < delivered(plan, new) < plan.high < plan.baseline
    assert delivered(plan, new) < 1.1 * new.min(axis=1).mean()
    assert plan.model.startswith(("joint", "informative")) and plan.gain[1] > 0
    tried = plan.candidates.set_index("model")
    assert (
        tried.value[plan.model] == pytest.approx(tried.value.min())
        and plan.value >= tried.value.min()
    )
    assert tried.value["no probes"] == pytest.approx(plan.baseline)


def test_a_probe_is_used_for_what_it_tells_about_the_others():
    """The gauge is never the one to pick, but shows which of the other items is."""
    rng = np.random.default_rng(0)
    kind = rng.integers(0, 3, 120)
    rows = {name: np.where(kind == at, 1, 30) for at, name in enumerate("abc")}
    frame = pd.DataFrame(rows | {"gauge": 100 + 50 * kind}) + rng.random((120, 4))
    plan = probegap.plan(frame, "min_element", 1)
    assert plan.next({}) == "gauge" and plan.value < 3
    assert [plan.decide({"gauge": seen}) for seen in (90, 150.4, 1e9)] == ["a", "b", "c"]


def test_a_row_that_one_value_names_is_not_memorised():
    """Every item is pure noise, so the truth is the mean of the better of two draws and a mean."""
    tables = [pd.DataFrame(np.random.default_rng(seed).random((60, 8))) for seed in range(5)]
    plans = [probegap.plan(noise.add_prefix("i"), "min_element", 2) for noise in tables]
    assert np.mean([plan.value for plan in plans]) == pytest.approx((1 - 0.5**3) / 3, abs=0.025)
    assert np.mean([plan.value / plan.candidates.value.min() for plan in plans]) > 1.005
    assert not any(plan.adapting[1] > 0 for plan in plans)


def test_the_tree_is_the_plan_and_fits_on_a_screen():
    rows = tasks(100)
    plan = probegap.plan(
        rows,
        "min_element",
        3,
        item_table=pd.DataFrame({"item": list("abcd"), "cost": [1, 1, 1, 2]}),
    )
    strategy = next(
        c for c in probegap.planning.candidates.CANDIDATES if c.name == "joint policy, neighbours"
    ).fit(plan._fitted)
    root = trees.of_strategy(strategy, 400)
    assert 2 < trees.lines(root) < 40 and " ≤ " in "".join(tree_lines(root))
    for row in tasks(60, seed=2).to_dict("records"):
        seen = {}
        while (item := strategy.next({"abcd".index(n): v for n, v in seen.items()})) >= 0:
            name = "abcd"[item]
            assert trees.follow(root, seen)["probe"] == name
            seen[name] = row[name]
        assert trees.follow(root, seen) == {"stop": True}
        assert len(seen) + ("d" in seen) <= 3


def test_levels_keep_a_few_distinct_values_apart_and_have_short_thresholds():
    levels = Levels.of(np.array([1.0, 1.0, 20.13, 22.71, 7200.0]))
    assert [levels.level_of(v) for v in levels.typical] == [0, 1, 2, 3]
    assert list(levels.thresholds) == [10, 21, 4000]


def test_a_saved_plan_gives_the_same_moves_and_figures(plan, tmp_path):
    plan.save(file := tmp_path / "plan.json")
    again = probegap.load_plan(file)
    assert json.loads(file.read_text())["format"] == 1 and again.to_dict() == plan.to_dict()
    assert (again.value, again.low, again.high, again.baseline) == (
        plan.value,
        plan.low,
        plan.high,
        plan.baseline,
    )
    assert again.candidates.equals(plan.candidates) and again.tree() == plan.tree()
    assert delivered(again, tasks(50, 5)) == delivered(plan, tasks(50, 5))
    assert pickle.loads(pickle.dumps(plan)).to_dict() == plan.to_dict()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 4}, "newer"),
        ({"kind": None}, "not a saved plan"),
        ({"samples": {}}, "damaged"),
        ({"value": "high"}, "damaged"),
        ({"model": "magic"}, "unknown model"),
        ({"budget": 0.5}, "over the budget"),
    ],
)
def test_a_damaged_plan_is_refused(plan, tmp_path, change, message):
    (file := tmp_path / "plan.json").write_text(json.dumps(plan.to_dict() | change))
    with pytest.raises(probegap.InputError, match=message):
        probegap.load_plan(file)


def test_too_few_rows_is_a_message():
    with pytest.raises(probegap.InputError, match=r"too few rows to validate.*there are 12"):
        probegap.plan(tasks(12), "min_element", 1)
    with pytest.raises(probegap.InputError, match=r"'b' has 4 samples.*exclude"):
        probegap.plan(tasks(40).assign(b=lambda rows: rows.b[:4]), "min_element", 1)


@pytest.mark.parametrize("split", ["random", "last"])
@pytest.mark.parametrize("aligned", [True, False])
def test_no_sample_is_both_fitted_on_and_held_out(split, aligned):
    table = np.arange(180.0).reshape(60, 3)
    table[np.random.default_rng(0).random(table.shape) < 0.1] = np.nan
    folds = folds_of(tuple(table.T), aligned, list("abc"), split, 0, 1000)
    for fold in folds.each:
        assert not np.isnan(fold.held).any()
        for fitting, held in zip(fold.fitting, fold.held.T, strict=True):
            assert not np.isin(held, fitting).any()
            assert split == "random" or np.nanmax(fitting) < held.min()


def test_time_order_shows_a_drift_that_random_rows_hide():
    rng, day = np.random.default_rng(0), np.arange(120)
    rows = pd.DataFrame({"old": 10 + day * 0.3, "new": 40 - day * 0.2}) + rng.random((120, 2))
    shuffled, in_time = (probegap.plan(rows, "min_element", 0, split=s) for s in ("random", "last"))
    assert shuffled.value < 30 < 33 < in_time.value
    assert in_time.high - in_time.low > 2 * (shuffled.high - shuffled.low)


def long_rows(problem, rng, rows=30):
    common, frames = rng.lognormal(0, 0.5, rows), []
    for at, name in enumerate("abcd"):
        own = {"item": name, "cost": 1 + at % 2}
        if problem in ("k_median", "spanning_tree", "steiner_tree", "tsp"):
            own |= {"x": 30 * common + rng.normal(at, 5, rows), "y": rng.normal(0, 5, rows)}
        else:
            own |= {"value": (at + 4) * common * rng.lognormal(0, 0.5, rows)}
        frames.append(
            pd.DataFrame(own | ({"covers": f"e{at % 2}"} if problem == "covering" else {}))
        )
    return pd.concat(frames, ignore_index=True)


@pytest.mark.parametrize(
    ("problem", "keys"),
    [
        ("max_element", {"selection": "probed"}),
        ("knapsack", {"capacity": 2}),
        ("knapsack_sizes", {"capacity": 12, "support": 2}),
        ("knapsack_sizes", {"capacity": 12, "selection": "probed"}),
        ("completion_time", {}),
        ("makespan", {"machines": 2, "support": 3}),
        ("covering", {}),
        ("k_median", {"k": 2, "support": 2}),
        ("spanning_tree", {"support": 2}),
        ("steiner_tree", {"support": 2}),
        ("tsp", {"support": 2}),
    ],
)
def test_every_problem_gets_a_plan_that_keeps_its_budget_and_can_be_saved(problem, keys, tmp_path):
    rows = long_rows(problem, np.random.default_rng(0), rows=20)
    plan = probegap.plan(rows, problem, 3, **keys)
    assert set(plan.candidates.status) == {"ok"} and plan.candidates.spend.max() <= 3
    assert plan.low <= plan.value <= plan.high and plan.low < plan.high
    plan.save(tmp_path / "plan.json")
    again, first = probegap.load_plan(tmp_path / "plan.json"), rows.groupby("item").first()
    history = []
    while move := plan.step(history):
        assert again.step(history) == move
        own = first.loc[move[1]]
        history.append((*move, own.value if "value" in own else [own.x, own.y]))
    seen = {name: value for action, name, value in history if action == "probe"}
    assert first.cost[list(seen)].sum() <= 3
    assert (keys.get("support") == 2 and "capacity" in keys) or again.decide(seen) == plan.decide(
        seen
    )


def test_choosing_among_equals_does_not_flatter():
    rng, raw, fair = np.random.default_rng(0), [], []
    for _ in range(40):
        rewards = rng.normal(size=(100, 8))
        raw.append(rewards.mean(axis=0).max())
        fair.append(statistics.out_of_bag_rewards(rewards, rng)[0].mean())
    assert np.mean(raw) > 0.1 and abs(np.mean(fair)) < 0.04


@pytest.mark.parametrize("tail", [0.3, 1.2])
def test_the_interval_holds_on_skewed_rows_and_is_the_usual_one_on_mild_ones(tail):
    draws = np.random.default_rng(0).lognormal(0, tail, (1000, 150))
    ends = np.array([statistics.interval(row, row.min(), row.max(), 1.0) for row in draws])
    truth = np.exp(tail**2 / 2)
    assert 0.94 < np.mean((ends[:, 0] <= truth) & (truth <= ends[:, 1])) < 0.985
    assert np.median(ends[:, 1] - ends[:, 0]) < 1.25 * 3.92 * draws.std() / 150**0.5


def test_rows_that_share_a_sample_count_for_less():
    own = np.random.default_rng(0).normal(size=20)
    sources = np.column_stack([np.arange(200), np.arange(200) % 20])
    assert statistics.dependence(own[sources[:, 1]], sources, False) == pytest.approx(10)


def test_only_a_long_tail_on_few_rows_moves_the_unseen_row_out():
    long, capped = np.append(np.ones(37), [2, 4, 8]), np.append(np.ones(36), [9, 9, 9, 9])
    assert statistics.tail_factor(long) == pytest.approx(4) and statistics.tail_factor(capped) == 1
    assert statistics.tail_factor(np.append(np.ones(6000), long)) < 1.02
