"""Every solver under a price, hidden, limits and after, against a brute force and by hand."""

import json
import math
import random
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.problems import problem_of
from probegap.solvers import SOLVERS
from probegap.solvers.cache import CaseCache
from support import ROOT, SEEDS
from support.awkward import VARIANTS, awkward
from support.by_hand import played
from support.joint_brute_force import awkward_scenarios
from support.ruled import brute_force, obeys, with_rules

EXACT = ["none", "best_set", "mixed_set", "adaptive_hard", "adaptive_soft", "full_information"]
HEURISTICS = ["random", "greedy", "searched_set", "adaptive_greedy"]
JOINT = [v for v in VARIANTS if v != "knapsack_sizes"]
FEW_SEEDS = SEEDS[: max(3, len(SEEDS) // 2)]


def ruled(make, variant, seed, n=4):
    """An instance with a budget and a price at which some probes pay and some do not."""
    (data, budget), rng = make(variant, seed + 9000, n=n), random.Random(seed)
    plain = brute_force(data, 0)
    gain = abs(plain.value("full_information", 0) - plain.value("none", 0))
    price = rng.choice([0.1, 0.4, 1]) * gain / (sum(plain.costs) or 1)
    data = with_rules(data, rng.random() + len(variant)) if seed % 3 else data
    return data, *[(math.inf, price), (budget, 0), (budget, price)][(seed + seed // 3) % 3]


def check_against_brute_force(data, budget, price):
    table = probegap.measure(probegap.from_dict(data), budget, EXACT + HEURISTICS, price=price)
    assert set(table.status) == {"ok"}, list(table.detail)
    rows, plain = table.set_index("solver"), brute_force(data, price)
    close = {"rel": 1e-9, "abs": 1e-12 * rows.value.abs().max()}
    for solver in EXACT:
        assert rows.value[solver] == pytest.approx(plain.value(solver, budget), **close), solver
    for solver in ("best_set", "random", "greedy", "searched_set"):
        names, row = json.loads(rows.probes[solver]), rows.loc[solver]
        assert any(obeys(data, order) for order in permutations(names)), solver
        paid = plain.set_value(names) - plain.sign * price * row.spend
        assert row.value == pytest.approx(paid, **close), solver
    rewards, slack = plain.sign * rows.value, 1e-9 * rows.value.abs().max()
    assert (rewards[HEURISTICS] <= rewards.adaptive_hard + slack).all()
    assert (rewards[HEURISTICS] >= rewards.none - slack).all(), "a probe that did not pay"


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_optima_match_a_brute_force_and_no_heuristic_loses_by_probing(variant):
    for seed in SEEDS:
        print("seed", seed)
        check_against_brute_force(*ruled(awkward, variant, seed))


@pytest.mark.parametrize("variant", JOINT)
def test_the_same_holds_on_scenarios(variant):
    for seed in SEEDS:
        print("seed", seed)
        check_against_brute_force(*ruled(awkward_scenarios, variant, seed))


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_solver_is_skipped_or_keeps_the_rules_on_every_path_and_gets_its_row(variant):
    for seed in FEW_SEEDS:
        print("seed", seed)
        data, budget, price = ruled(awkward, variant, seed, n=3)
        instance, plain = probegap.from_dict(data), brute_force(data, price)
        table = probegap.measure(instance, budget, list(SOLVERS.entries), price=price)
        assert "failed" not in set(table.status), list(table.detail)
        best = plain.value("adaptive_soft", budget)
        for row in table[
            (table.status == "ok") & (table.solver != "full_information")
        ].itertuples():
            if row.method == "bound":
                bounded = {"hard_bound": "adaptive_hard", "set_bound": "best_set"}.get(row.solver)
                own = table.value[table.solver == bounded].iloc[0] if bounded else best
                assert plain.sign * (row.value - own) >= -1e-9 * abs(own), row.solver
                continue
            lottery = probegap.policy(instance, budget, row.solver, price=price).lottery
            value, spend = sum(chance * np.array(played(one, data)) for chance, one in lottery)
            expected = [value - plain.sign * price * spend, spend]
            assert [row.value, row.spend] == pytest.approx(expected, rel=1e-9, abs=1e-11), (
                row.solver
            )


@pytest.mark.parametrize("variant", ["makespan", "steiner_tree", "knapsack"])
def test_every_space_that_obeys_constraints_gives_the_same_optimum(variant):
    for seed in SEEDS:
        data = with_rules(awkward(variant, seed, n=4)[0], seed)
        problem, best = problem_of(probegap.from_dict(data)), brute_force(data, 0.1)
        for space in CaseCache(problem).spaces if problem.instance.constraints else ():
            net = space.solve(0.1, 2.5).net(0.1).reward
            assert problem.sign * net == pytest.approx(best.value("adaptive_hard", 2.5)), space.name


@pytest.mark.parametrize(("rule", "bound"), [("limits", math.e / (math.e - 1)), ("after", 2)])
def test_the_probed_maximum_keeps_the_known_bounds_on_its_hard_gap(rule, bound):
    shape, gaps = probegap.load(ROOT / "examples" / "search" / f"{rule}.yaml").to_dict(), []
    for seed in range(4 * len(SEEDS)):
        drawn = probegap.generate(
            "rare_events", problem="max_element", n=len(shape["items"]), seed=seed
        )
        items = [
            own | {"values": i.values, "probs": i.probs}
            for own, i in zip(shape["items"], drawn.items, strict=True)
        ]
        gaps.append(
            probegap.measure(
                probegap.from_dict(shape | {"items": items}), 3, ["best_set", "adaptive_hard"]
            ).gap_hard[0]
        )
    records = pd.read_csv(ROOT / "results" / "records_rules.csv").query(
        "against == 'adaptive_hard'"
    )
    found = [
        row.gap
        for row in records.itertuples()
        if f"{rule}:" in (ROOT / "results" / row.file).read_text()
    ]
    assert 1 < max(gaps) < max(found) <= bound
