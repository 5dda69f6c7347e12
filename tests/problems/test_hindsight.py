"""Each problem's clairvoyant and gains, against trying every set of probes by brute force."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import probegap
from probegap.problems import problem_of
from probegap.problems.core.hindsight import every_set
from probegap.problems.core.probe_gains import by_solving_again
from probegap.problems.metric.tour import tour_moves
from probegap.problems.metric.tree import tree_moves
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce, subsets

CHOOSES_ONLY_PROBES = [
    variant for variant in VARIANTS if variant not in ("makespan", "knapsack_sizes")
]
EXACT_GAINS = [
    "max_element", "max_element/probed", "min_element", "completion_time", "spanning_tree",
    "knapsack/fractional", "knapsack/both", "knapsack_sizes/both", "covering",
]  # fmt: skip


def cases(variant, count, uses=1):
    """The problem, its brute force, and some worlds with charges of either sign."""
    for seed in range(count):
        data, _ = awkward(variant, seed + 7000, n=4 + (variant == "tsp" and seed % 2))
        for item in data["items"]:
            pairs = sorted(zip(item["values"], item["probs"], strict=True))
            item["values"], item["probs"] = map(list, zip(*pairs, strict=True))
        problem, rng = problem_of(probegap.from_dict(data)), np.random.default_rng(seed)
        worlds = rng.integers(0, problem.outcomes.counts, (6, problem.n)).astype(np.int32)
        charges = rng.normal(0.3, 1, (6, uses, problem.n)) * rng.choice([0, 0.3, 3], (6, 1, 1))
        yield problem, BruteForce(data), worlds, charges


def least_loss(brute, world, charges):
    return min(
        charges[list(chosen)].sum()
        - brute.stop(tuple(int(world[i]) if i in chosen else None for i in range(brute.n)))
        for chosen in subsets(range(brute.n))
    )


@pytest.mark.parametrize("variant", CHOOSES_ONLY_PROBES)
def test_no_clairvoyant_claims_more_than_the_best_set_of_probes(variant):
    """And each is close in a good share of the worlds, so that it is no empty bound."""
    close = []
    for problem, brute, worlds, charges in cases(variant, 12):
        truth = np.array([least_loss(brute, w, c[0]) for w, c in zip(worlds, charges, strict=True)])
        general = every_set(problem.outcomes, problem.sign, problem.second_stages()[0])
        assert general.solve(worlds, charges)[0] == pytest.approx(truth, abs=1e-7)
        make = problem.abilities().hindsight
        way = make and make()
        while way:
            others = np.zeros((len(worlds), len(way.swings) - 1, problem.n))
            losses, probes = way.solve(worlds, np.hstack([charges, others]))
            assert (losses <= truth + 1e-9).all(), way.name
            assert ((probes > -1e-9) & (probes < 1 + 1e-9)).all()
            assert not way.exact or losses == pytest.approx(truth, abs=1e-9)
            close += list(losses >= truth - 0.02 * abs(truth) - 1e-4)
            way = way.tighter
    assert np.mean(close) > 0.5


def test_a_charge_for_taking_an_item_unseen_is_paid_on_the_share_taken():
    for problem, brute, worlds, charges in cases("covering", 6, uses=2):
        if not (make := problem.abilities().hindsight):
            continue
        rows = [[-(e in item["covers"]) for item in brute.items] for e in range(4)]
        rows, losses = [row for row in rows if any(row)], make().solve(worlds, charges)[0]
        for shown, (probe, unseen), loss in zip(
            problem.known(worlds), charges, losses, strict=True
        ):
            totals = []
            for probed in map(np.array, product([False, True], repeat=problem.n)):
                weights = np.where(probed, shown, problem.means + unseen)
                cover = linprog(weights, rows, [-1] * len(rows), bounds=(0, 1))
                totals.append(cover.fun + probe[probed].sum())
            assert loss <= min(totals) + 1e-9


def test_the_makespans_clairvoyant_claims_no_more_than_its_best_assignment():
    from probegap.problems.scheduling.makespan_hindsight import CAP, CLASSES

    close = []
    for problem, brute, worlds, charges in cases("makespan", 25, uses=4 + 2 * len(CLASSES)):
        cap, jobs = CAP * problem.means.sum() / problem.machines or 1, range(problem.n)
        longest = sum(
            p * max(brute.law(state, i)[0][0] for i in jobs)
            for state, p in brute.outcomes(brute.start, jobs)
        )
        losses = problem.abilities().hindsight().solve(worlds, charges)[0]
        for lengths, charge, loss in zip(problem.known(worlds), charges, losses, strict=True):
            totals = []
            for on in map(np.array, product(range(problem.machines), repeat=problem.n)):
                loads = np.bincount(on, lengths)
                totals.append(loads.max())
                for i in jobs:
                    pair = 2 + 2 * sum(np.delete(lengths, i).max() > c * longest for c in CLASSES)
                    fee, rate = charge[:2, i] + charge[pair : pair + 2, i]
                    totals[-1] += min(fee, rate * min(loads[on[i]] - lengths[i], cap) / cap)
            assert loss <= min(totals) + 1e-9
            close.append(loss >= min(totals) - 0.1 * lengths.sum())
    assert np.mean(close) > 0.5


def test_the_joint_clairvoyant_claims_no_more_than_any_ending():
    for problem, _, worlds, charges in cases("knapsack_sizes", 25, uses=2):
        losses = problem.abilities().hindsight().solve(worlds, charges)[0]
        for sizes, (probe, unseen), loss in zip(
            problem.known(worlds), charges, losses, strict=True
        ):
            totals = []
            # Each item is ignored, probed and left, probed and placed, placed unseen, or the last.
            for fates in map(np.array, product(range(5), repeat=problem.n)):
                packed = (fates == 2) | (fates == 3)
                if (fates == 4).sum() < 2 and sizes[packed].sum() <= problem.capacity + 1e-12:
                    paid = probe[(fates == 1) | (fates == 2)].sum() + unseen[fates >= 3].sum()
                    totals.append(paid - problem.profits[packed].sum())
            assert loss == pytest.approx(min(totals), abs=1e-9)


@pytest.mark.parametrize("variant", EXACT_GAINS)
def test_incremental_gains_equal_those_of_solving_again(variant):
    for problem, brute, worlds, charges in cases(variant, 12):
        states = np.where(charges[:, 0] > 0.1, worlds, problem.outcomes.unprobed())
        expected = np.zeros(states.shape)
        for (row, item), _ in np.ndenumerate(states):
            known = zip(states[row], problem.outcomes.counts, strict=True)
            state = tuple(None if i == item or d == c else int(d) for i, (d, c) in enumerate(known))
            after = sum(p * brute.stop(then) for then, p in brute.outcomes(state, [item]))
            expected[row, item] = after - brute.stop(state)
        general = by_solving_again(problem.outcomes, problem.sign, problem.second_stages()[0])
        for way in (general, problem.abilities().probe_gains()):
            assert way.of(states, np.ones(problem.n, bool)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "keys"),
    [("k_median", {}), ("k_median", {"centers": "any"}), ("tsp", {}), ("steiner_tree", {}),
     ("makespan", {})],
)  # fmt: skip
def test_approximate_gains_rank_items_much_as_the_exact_ones_do(name, keys):
    agreement = []
    for seed in range(4):
        instance = probegap.generate("heavy_tailed", problem=name, n=7, seed=seed, **keys)
        problem, everything = problem_of(instance), np.ones(7, bool)
        state = problem.outcomes.unprobed()
        exact = by_solving_again(problem.outcomes, problem.sign, problem.second_stages()[0])
        own = problem.abilities().probe_gains()
        assert own.approximation
        agreement.append(np.corrcoef(exact.of(state, everything), own.of(state, everything))[0, 1])
    assert np.mean(agreement) > 0.7


def test_chained_tours_visit_every_item_and_are_almost_always_shortest():
    problem = problem_of(probegap.generate("clustered", problem="tsp", n=12))
    states = np.random.default_rng(0).integers(0, 3, (60, 12)).astype(np.int32)
    nodes = problem.nodes(states)
    orders = tour_moves.chained_tours(problem.distances, nodes, 30)
    assert (np.sort(orders) == np.arange(12)).all()
    visited = np.take_along_axis(nodes, orders, axis=1)
    lengths = problem.distances[visited, np.roll(visited, 1, axis=1)].sum(axis=1)
    assert np.mean(lengths / problem.second_stages()[0].values(states)) < 1.001


def test_adding_the_best_sites_first_is_close_to_the_least_steiner_tree():
    problem = problem_of(probegap.generate("clustered", problem="steiner_tree", n=7))
    states = np.random.default_rng(0).integers(0, 3, (60, 7)).astype(np.int32)
    lengths, _ = tree_moves.with_best_sites_first(
        problem.distances, problem.nodes(states), problem.sites
    )
    ratios = lengths / problem.second_stages()[0].values(states)
    assert ratios.min() > 1 - 1e-12 and ratios.mean() < 1.01


@pytest.mark.parametrize("capacity", [0.5, 4, 9.5, 100])
def test_the_quick_gains_of_a_knapsack_are_right_where_many_densities_tie(capacity):
    kinds = [(1, [0, 2]), (2, [2, 4]), (3, [0, 6]), (0.1, [0.1, 0.3])]
    items = [
        {"name": f"k{at}", "copies": 3, "size": size, "values": values, "probs": [0.5, 0.5]}
        for at, (size, values) in enumerate(kinds)
    ]
    data = {"problem": "knapsack", "capacity": capacity, "fractional": True, "items": items}
    problem = problem_of(probegap.from_dict(data))
    states = np.random.default_rng(0).integers(0, 3, (40, 12)).astype(np.int32)
    slow = by_solving_again(problem.outcomes, 1, problem.second_stages()[0])
    quick = problem.abilities().probe_gains()
    assert quick.of(states, states >= 0) == pytest.approx(slow.of(states, states >= 0), abs=1e-9)
