"""Huge numbers that mean "forbidden", and sizes a hair from the capacity, change nothing exact."""

import numpy as np
import pytest

import probegap
from probegap.model.errors import Skipped
from probegap.optimize import back_ends
from probegap.problems import problem_of
from probegap.problems.knapsack import hard_packings
from probegap.problems.metric.tour import tour_moves, tours
from probegap.problems.scheduling import assignments
from support import SEEDS
from support.values import values
from support.wide import SHAPES, certain, wide, wide_distances

FAR = [1e13, 1e15, 1e30]


def exactly(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def exact_rows(data, budget=0, solvers=("none", "bound")):
    table = probegap.measure(probegap.from_dict(data), budget, solvers)
    assert (table.status == "ok").all() and not table.detail.str.contains("approximation").any()
    return list(table.value)


def on_points(problem, distances, n=None, **keys):
    items = [certain(point) for point in range(n or len(distances))]
    return {"problem": problem, "distances": distances.tolist(), "items": items, **keys}


def in_groups(rng, count, groups, far):
    points, group = rng.uniform(0, 10, (count, 2)), np.arange(count) % groups
    return np.where(group[:, None] == group, np.hypot(*(points[:, None] - points).T), far)


def cover_of(weights):
    rng = np.random.default_rng(0)
    items = [certain(w, covers=rng.choice(60, 5, replace=False).tolist()) for w in weights]
    return {"problem": "covering", "items": items}


def exact_ways(data):
    """What each exact second stage says, and what its solution is really worth."""
    problem = problem_of(probegap.from_dict(data))
    state, found = np.zeros(problem.n, np.int32), []
    for stage in problem.second_stages(np.ones(problem.n, bool)):
        if not stage.approximation:
            found += [stage.values(state[None])[0]]
            found += [problem.realised(stage.solution(state), problem.means)]
    assert len(found) == 4
    return found


@pytest.mark.parametrize("most_listed", [hard_packings.MOST_LISTED, 0])
@pytest.mark.parametrize(("size", "best"), [(0.6666666667, 1403.15), (0.6666666666, 1503.3)])
def test_a_packing_fits_by_our_own_rule(size, best, most_listed, monkeypatch):
    monkeypatch.setattr(hard_packings, "MOST_LISTED", most_listed)
    items = [certain(100 + i / 100, size=size) for i in range(30)]
    found = exact_rows({"problem": "knapsack", "capacity": 10, "items": items}, solvers=["none"])
    assert found == exactly([best])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_listed_packing_is_the_best_of_all(shape, monkeypatch):
    monkeypatch.delattr(hard_packings, "_by_mip")
    choices = np.arange(2**12)[:, None] >> np.arange(12) & 1
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        profits = wide(rng, shape, 12)
        sizes = rng.integers(0, 4, 12) / 9 * (1 + rng.normal(0, 1e-10, 12))
        best = (choices @ profits)[choices @ sizes <= 1 + 1e-12].max()
        assert hard_packings.best_packing(profits, sizes, 1.0, 0.0) @ profits == exactly(best)


@pytest.mark.parametrize("far", FAR)
def test_redundant_heavy_sets_change_no_cover(far):
    light = np.random.default_rng(1).uniform(1, 10, 200).tolist()
    assert exact_rows(cover_of(light + [far] * 250)) == exactly(exact_rows(cover_of(light)))


@pytest.mark.parametrize("far", FAR[1:])
def test_groups_far_apart_get_the_same_medians(far):
    def found(apart):
        data = on_points("k_median", in_groups(np.random.default_rng(0), 48, 4, apart), k=12)
        return exact_rows(data, solvers=["none", "lp_bound"]) + exact_rows(data, 2, ["lp_bound"])

    assert found(far) == exactly(found(1e4))


def test_one_forbidden_edge_changes_no_tour():
    def found(edge):
        distances = in_groups(np.random.default_rng(0), 24, 1, 0.0)
        distances[0, 1] = distances[1, 0] = edge
        chained = tour_moves.chained_tours(distances, np.arange(24)[None], 30)[0]
        length = distances[chained, np.roll(chained, 1)].sum()
        return [*exact_rows(on_points("tsp", distances)), length]

    assert found(1e15) == exactly(found(1e4))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("problem", ["tsp", "k_median", "steiner_tree"])
def test_the_outside_solver_agrees_with_our_own_exact_way(problem, shape):
    for seed in SEEDS[: len(SEEDS) // 4]:
        distances = wide_distances(np.random.default_rng(seed), shape, 12)
        keys = {"k": 2, "sites": list(range(5, 12))} if problem == "k_median" else {}
        found = exact_ways(on_points(problem, distances, 7, **keys))
        assert found == exactly([min(found)] * 4), seed


def test_a_tour_is_solved_again_when_the_first_cap_was_too_high():
    for seed in range(6):
        distances = wide_distances(np.random.default_rng(seed), "mostly forbidden", 11)
        found = exact_ways(on_points("tsp", distances))
        assert found == exactly([min(found)] * 4), seed


def test_a_steiner_tree_joins_groups_whose_own_edges_are_lost_to_rounding():
    for seed in range(6):
        distances = in_groups(np.random.default_rng(seed), 16, 4, 1e18)
        kept = np.argsort(np.arange(16) % 4, kind="stable")
        found = exact_ways(on_points("steiner_tree", distances[np.ix_(kept, kept)], 6))
        assert found == exactly([1e18] * 4), seed


def test_a_steiner_tree_keeps_the_sites_along_a_path():
    """Only neighbours on a line may be joined. Sums along it round differently in each order."""
    for seed in range(12):
        rng = np.random.default_rng(seed)
        line, steps = np.r_[0, 2 + rng.permutation(6), 1], rng.uniform(1, 10, 7)
        distances = 1e15 * (1 - np.eye(8))
        distances[line[:-1], line[1:]] = distances[line[1:], line[:-1]] = steps
        assert exact_ways(on_points("steiner_tree", distances, 2)) == exactly([steps.sum()] * 4)


def test_an_unproven_cover_is_skipped_and_bounds_nothing(monkeypatch):
    data = cover_of(np.random.default_rng(1).uniform(1, 10, 400).tolist())
    best = exact_rows(data)[0]
    monkeypatch.setattr(back_ends, "with_glop", lambda *_: (np.ones(400), np.zeros(60)))
    table = probegap.measure(probegap.from_dict(data), 0, ["none", "bound"])
    assert list(table.status) == ["skipped", "ok"] and table.value[1] <= best


@pytest.mark.parametrize("answer", [np.arange(30), np.arange(3)], ids=["overfull", "poor"])
def test_a_wrong_packing_gives_way_to_a_named_approximation(answer, monkeypatch):
    monkeypatch.setattr(hard_packings, "_by_table", lambda *_: answer)
    monkeypatch.setattr(hard_packings, "LARGEST_STEP_TABLE", 0)
    items = [certain(100 + i / 100, size=2) for i in range(30)]
    instance = probegap.from_dict({"problem": "knapsack", "capacity": 29, "items": items})
    row = probegap.measure(instance, 0, ["none"]).iloc[0]
    assert "approximation" in row.detail and row.value == exactly(1403.15)


def test_cp_sat_is_not_believed_where_a_heuristic_beats_it(monkeypatch):
    monkeypatch.setattr(tours, "_shortest_circuit", lambda lengths: list(range(len(lengths))))
    with pytest.raises(Skipped, match="longer than a known"):
        tours.with_cp_sat(in_groups(np.random.default_rng(0), 12, 1, 0.0))
    monkeypatch.setattr(assignments, "as_whole", lambda lengths: np.eye(4, dtype=int)[:2].sum(0))
    with pytest.raises(Skipped, match="worse than a known"):
        assignments.with_cp_sat(np.array([[1.0, 1.0, 1.0, 3.0]]), 2)


@pytest.mark.parametrize("problem", ["tsp", "spanning_tree"])
def test_hindsight_holds_among_forbidden_edges(problem):
    """Dual ascent finds a spanning tree's very length."""
    world = np.zeros((1, 7), np.int32)
    for seed in range(60):
        distances = wide_distances(np.random.default_rng(seed), "mostly forbidden", 7)
        made = problem_of(probegap.from_dict(on_points(problem, distances)))
        best, way = made.stop_values(world)[0], made.abilities().hindsight()
        while way:
            bound, way = way.solve(world, np.zeros((1, 1, 7)))[0][0], way.tighter
            assert bound <= best * (1 + 1e-9), seed
            assert problem == "tsp" or bound >= best * (1 - 1e-6), seed


@pytest.mark.parametrize("keys", [{}, {"covers": [0]}], ids=["min_element", "covering"])
def test_a_bound_holds_where_one_probe_takes_away_nearly_all_the_cost(keys):
    """Probe one item, and take the other if it shows 1e30."""
    for chance in 10 ** np.linspace(-12, -8, 12):
        item = {"values": [3, 1e30], "probs": [1 - chance, chance], **keys}
        data = {"problem": "covering" if keys else "min_element", "items": [item, item]}
        bound = values(probegap.from_dict(data), 1, ["bound"])["bound"]
        assert bound <= (3 + chance**2 * 1e30) * (1 + 1e-9)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("problem", ["knapsack", "completion_time"])
def test_a_ratio_that_overflows_gives_no_numpy_warning(problem):
    key, keys = ("size", {"capacity": 1}) if problem == "knapsack" else ("weight", {})
    items = [{"values": [1, 1e99], "probs": [0.5, 0.5], key: amount} for amount in (1e-300, 1)]
    instance = probegap.from_dict({"problem": problem, **keys, "items": items})
    assert set(probegap.measure(instance, 1).status) == {"ok"}
    assert probegap.policy(instance, 1).decide({"0": 1e98})
