"""Values of either sign, and signals."""

import copy
import random

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import probegap
from probegap.report.run.gap_plots import plot_gap
from probegap.report.run.run_page import run_page
from support import SEEDS
from support.awkward import awkward
from support.ruled import brute_force

SIGNED = ["max_element", "max_element/probed", "min_element", "knapsack", "knapsack/both"]
OPTIMA = ["none", "best_set", "mixed_set", "adaptive_hard", "adaptive_soft", "full_information"]
BOUNDS = {
    "bound": "adaptive_soft",
    "sampled_bound": "adaptive_soft",
    "hard_bound": "adaptive_hard",
    "set_bound": "best_set",
}
ABOUT = {"caveats": {"cut": [], "approximation": [], "missed_precision": []}}


def shifted(data, by):
    return data | {
        "items": [item | {"values": [v + by for v in item["values"]]} for item in data["items"]]
    }


def signed(variant, seed):
    data, budget = awkward(variant, seed)
    if variant.startswith("shortest_path"):
        edges = [item for item in data["items"] if item["start"] < item["end"]]
        data = data | {"items": edges}
    return shifted(data, -random.Random(seed).choice([1, 3, 8, 50])), budget


@pytest.mark.parametrize("variant", [*SIGNED, "shortest_path/directed"])
def test_the_optima_match_the_brute_force_and_the_rest_stay_on_their_side(variant):
    for seed in SEEDS:
        (data, budget), price = signed(variant, seed), 0.3 * (seed % 2)
        table = probegap.measure(probegap.from_dict(data), budget, "all", price=price, time_limit=1)
        assert "failed" not in set(table.status), seed
        table, truth = table.set_index("solver"), brute_force(data, price)
        for name in OPTIMA:
            assert table.value[name] == pytest.approx(truth.value(name, budget), abs=1e-9), (
                seed,
                name,
            )
        rewards = truth.sign * table.value
        assert all(rewards[bound] >= rewards[own] - 1e-9 for bound, own in BOUNDS.items()), seed
        assert not (rewards[table.spend <= budget] > rewards["full_information"] + 1e-9).any()
        negative = (table.value < 0) | (table.value["adaptive_hard"] < 0)
        assert table.filter(like="gap_hard")[negative & table.value.notna()].isna().all(axis=None)


@pytest.mark.parametrize("by", [-30, -1000, 500])
def test_a_constant_added_to_every_item_is_added_to_every_row_and_changes_no_share(by):
    data = probegap.generate("uniform", problem="max_element", n=6, seed=2).to_dict()
    plain, moved = (
        probegap.measure(probegap.from_dict(own), [1, 3]) for own in (data, shifted(data, by))
    )
    assert list(moved.value) == pytest.approx(list(plain.value + by))
    for column in ("share_hard", "share_soft"):
        assert list(moved[column]) == pytest.approx(list(plain[column]))


def test_intervals_and_bounds_are_not_held_at_0():
    data = shifted(probegap.generate("uniform", problem="min_element", n=30).to_dict(), -200)
    names = ["searched_set", "adaptive_lookahead", "adaptive_priced", "sampled_bound", "set_bound"]
    table = probegap.measure(
        probegap.from_dict(data), 8, names, evaluation="monte_carlo", trials=500, time_limit=3
    )
    assert (table.ci_low <= table.value).all() and (table.ci_high < -150).all()
    assert table.ci_low[0] < table.value[0] and table.ci_low[3] <= table.ci_high[:3].min()


def test_with_selection_probed_nothing_is_chosen_over_a_loss():
    items = [{"name": "a", "values": [-5, 2], "probs": [0.5, 0.5]}]
    policy = probegap.policy(
        probegap.from_dict({"problem": "max_element", "selection": "probed", "items": items}), 1
    )
    assert (policy.value, policy.decide({"a": -5}), policy.decide({"a": -0.1})) == (1, None, None)


@pytest.mark.parametrize(
    "variant", ["completion_time", "makespan", "covering", "knapsack_sizes", "shortest_path"]
)
def test_a_problem_that_needs_non_negative_values_says_so(variant):
    with pytest.raises(probegap.InputError, match=r"must not be negative (for|unless)"):
        probegap.from_dict(shifted(awkward(variant, 0, n=3)[0], -50))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_bracket_on_normal_laws_holds_the_closed_form(sign):
    """Probing a normal item beside a sure 0 gains σ·φ(0)."""
    items = [{"law": {"name": "norm", "scale": 3}}, {"values": [0], "probs": [1]}]
    instance = probegap.from_dict(
        {"problem": "max_element" if sign > 0 else "min_element", "items": items}
    )
    row = probegap.measure(instance, 1, "adaptive_hard").iloc[0]
    assert row.ci_low <= sign * 3 * norm.pdf(0) <= row.ci_high < row.ci_low + 0.02


def test_a_heavy_lower_tail_keeps_its_mean():
    item = probegap.from_dict(
        {"problem": "min_element", "items": [{"law": {"name": "t", "df": 1.5, "loc": 2}}]}
    ).items[0]
    values, chances = item.law.spread
    assert item.mean == pytest.approx(2, abs=1e-6) and item.law.below > 0.001
    assert values @ chances == pytest.approx(2 + item.law.below - item.law.beyond, abs=1e-6)


def test_summaries_and_figures_use_shares_where_a_ratio_means_nothing():
    data = shifted(probegap.generate("uniform", problem="max_element", n=5).to_dict(), -200)
    table = probegap.measure(probegap.from_dict(data), [1, 2, 3])
    page, best = run_page(table, ABOUT), table[table.solver == "best_set"]
    assert f"{best.share_soft.mean():.1%} of the gain of adaptive_soft" in " ".join(page.lead)
    figure = plot_gap(table, solvers=["best_set"], against="adaptive_soft")
    assert list(figure.axes[0].lines[0].get_ydata()) == pytest.approx(list(best.share_soft))
    assert "Share" in figure.get_supylabel()


def samples(*cells):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({name: rng.uniform(5, 50, 30).round(1) for name in ("a", "b")})
    frame.loc[: len(cells) - 1, "b"] = cells
    return frame


@pytest.mark.parametrize("cells", [(-1,), (-9999,), (-1, -1, -1), (-1, -99)])
def test_a_lone_negative_sample_is_a_doubt_that_either_option_settles(cells):
    with pytest.raises(probegap.InputError, match=r"missing=.*replace="):
        probegap.from_samples(samples(*cells), "max_element")
    kept = probegap.from_samples(
        samples(*cells), "max_element", replace={cell: cell for cell in cells}
    )
    assert kept.items[1].values[0] == min(cells)


def test_samples_of_net_benefits_are_data_and_a_plan_moves_with_them():
    rows = np.random.default_rng(1).normal(0, 10, (80, 3)).round(2)
    high, low = (
        probegap.plan(pd.DataFrame(rows + by, columns=list("abc")), "max_element", 1)
        for by in (100, -100)
    )
    assert (
        low.value == pytest.approx(high.value - 200, abs=1) and low.low < low.value < low.high < 0
    )
    with pytest.raises(probegap.InputError, match="must not be negative"):
        probegap.from_samples(pd.DataFrame(rows, columns=list("abc")), "completion_time")


def with_a_signal(variant, seed):
    """The last item's column tells about the others, but is no part of the solution."""
    (data, budget), rng = awkward(variant, seed, n=3), random.Random(seed)
    items = copy.deepcopy(data["items"])
    rows = [
        [rng.choice(item["values"]) for item in items] + [rng.choice([-1, 0.5])] for _ in range(6)
    ]
    items = [{k: v for k, v in item.items() if k not in ("values", "probs")} for item in items]
    return data | {
        "items": [*items, {"name": "s", "signal": True, "cost": 0.5}],
        "scenarios": rows,
    }, budget


@pytest.mark.parametrize(
    "variant", ["max_element/probed", "knapsack", "makespan", "tsp", "shortest_path"]
)
def test_a_signal_is_worth_the_mean_over_the_scenarios_that_it_leaves(variant):
    for seed in SEEDS:
        data, _ = with_a_signal(variant, seed)
        ruled = data | {"items": [item | {"hidden": item["name"] != "s"} for item in data["items"]]}
        instance, expected = probegap.from_dict(probegap.from_dict(ruled).to_dict()), 0.0
        for shown in {row[-1] for row in data["scenarios"]}:
            rows = [row[:-1] for row in data["scenarios"] if row[-1] == shown]
            left = data | {
                "items": data["items"][:-1],
                "scenarios": rows,
                "chances": [1 / len(rows)] * len(rows),
            }
            expected += len(rows) / 6 * brute_force(left, 0).value("none", 0)
        names = ["best_set", "adaptive_hard", "adaptive_soft", "greedy", "adaptive_greedy"]
        assert list(probegap.measure(instance, 1, names).value) == pytest.approx([expected] * 5)
        assert "'s'" not in repr(
            probegap.policy(instance, 1).decide({"s": data["scenarios"][0][-1]})
        )
        assert probegap.measure(instance, 1, "best_set_as_independent").probes[0] == "[]"


def test_a_signal_needs_scenarios():
    with pytest.raises(probegap.InputError, match="a signal needs scenarios"):
        probegap.from_dict(
            {"problem": "max_element", "items": [{"signal": True, "values": [1], "probs": [1]}]}
        )
