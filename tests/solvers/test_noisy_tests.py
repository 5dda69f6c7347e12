"""Tests that give a noisy reading of one item, against a brute force over every joint world."""

import math
import pickle

import numpy as np
import pytest

import probegap
from probegap.problems import problem_of
from support import ROOT, SEEDS
from support.awkward import VARIANTS, awkward
from support.noisy import NoisyBruteForce, played_with_tests, with_tests

EXACT = ["none", "best_set", "mixed_set", "adaptive_hard", "adaptive_soft", "full_information"]
HEURISTICS = ["greedy", "searched_set", "adaptive_greedy", "adaptive_lookahead", "random"]
BOUNDS = {"bound": "adaptive_soft", "hard_bound": "adaptive_hard", "set_bound": "best_set"}
WILDCATTER = probegap.load(ROOT / "known" / "wildcatter.yaml")


def small(variant, seed):
    data, budget = awkward(variant, seed, n=2 + (seed % 3 == 0))
    return with_tests(data, seed), budget, 0.2 * (seed % 4 > 1)


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name != "knapsack_sizes"])
def test_the_optima_are_those_of_the_brute_force_and_every_policy_earns_its_row(variant):
    first = list(VARIANTS).index(variant)  # Each variant starts with another rule and policy.
    for seed in range(first, first + len(SEEDS) // (4 if variant == "covering" else 2)):
        data, budget, price = small(variant, seed)
        instance, truth = probegap.from_dict(data), NoisyBruteForce(data, price)
        table = probegap.measure(instance, budget, EXACT, price=price).set_index("solver")
        for name in EXACT:
            assert table.value[name] == pytest.approx(truth.value(name, budget), abs=1e-9), (
                seed,
                name,
            )
        name = ["adaptive_hard", *HEURISTICS][seed % 6]
        policy = probegap.policy(instance, budget, name, price=price)
        value, spend = played_with_tests(policy, data)
        assert value - truth.sign * price * spend == pytest.approx(policy.value, abs=1e-9), (
            seed,
            name,
        )


@pytest.mark.parametrize("variant", ["max_element", "knapsack/probed", "shortest_path", "makespan"])
def test_no_heuristic_beats_its_optimum_and_no_bound_falls_short_of_it(variant):
    for seed in SEEDS:
        data, budget, price = small(variant, seed)
        names = [*EXACT, *HEURISTICS, *BOUNDS, "adaptive_priced"]
        table = probegap.measure(probegap.from_dict(data), budget, names, price=price, time_limit=2)
        assert "failed" not in set(table.status), seed
        rewards = table.set_index("solver").value * (1 if table.sense[0] == "max" else -1)
        assert rewards[HEURISTICS].max() <= rewards["adaptive_hard"] + 1e-9
        assert not rewards["adaptive_priced"] > rewards["adaptive_soft"] + 1e-9
        assert all(rewards[bound] >= rewards[own] - 1e-9 for bound, own in BOUNDS.items()), seed


@pytest.mark.parametrize("problem", ["max_element", "knapsack", "makespan"])
def test_sampled_rows_hold_the_exact_values_within_their_intervals(problem):
    instance = probegap.generate("noisy", problem=problem, n=3, copies=2, noise=0.3, seed=1)
    names = ["greedy", "adaptive_greedy", "adaptive_lookahead"]
    sampled = probegap.measure(
        instance, 3, names, evaluation="monte_carlo", trials=3000, time_limit=8
    )
    exact = probegap.measure(instance, 3, names[:2], evaluation="exact")
    assert set(sampled.method) == {"monte_carlo"}
    assert (abs(sampled.value - exact.value) <= sampled.ci_high - sampled.ci_low + 1e-9)[:2].all()


@pytest.mark.parametrize("problem", ["max_element", "min_element", "knapsack", "covering"])
def test_the_quick_gains_are_those_of_solving_again(problem):
    from probegap.problems.core.probe_gains import by_solving_again

    tested = problem_of(probegap.generate("noisy", problem=problem, n=4, copies=2, hidden=False))
    rng, outcomes = np.random.default_rng(0), tested.outcomes
    states = rng.integers(0, outcomes.counts + 1, (30, tested.n)).astype(np.int32)
    slow = by_solving_again(outcomes, tested.sign, tested.second_stages()[0]).of(
        states, states >= 0
    )
    assert slow.max() > 0.1
    assert tested.abilities().probe_gains().of(states, states >= 0) == pytest.approx(slow, abs=1e-9)


def test_copies_of_a_test_are_counted_and_give_the_binomial_value():
    """One coin is good or bad. After k readings we take it if most were good."""
    item = {"name": "coin", "values": [-1, 1], "probs": [0.5, 0.5], "hidden": True}
    test = {"name": "toss", "of": "coin", "copies": 41, "likelihoods": [[0.6, 0.4], [0.4, 0.6]]}
    data = {
        "problem": "max_element",
        "items": [item, {"values": [0], "probs": [1], "hidden": True}],
    }
    table = probegap.measure(
        probegap.from_dict(data | {"tests": [test]}), 41, ["best_set", "adaptive_hard"]
    )
    right = sum(math.comb(41, k) * 0.6**k * 0.4 ** (41 - k) for k in range(21, 42))
    assert list(table.value) == pytest.approx([right - 0.5] * 2)
    assert table.spend[1] < 40  # It stops once the majority is settled.


def test_the_knowledge_gradient_runs_on_200_items_and_gains_less_than_the_bound():
    instance = probegap.generate("noisy", problem="max_element", n=200, copies=2, noise=0.1)
    table = probegap.measure(instance, 4, ["none", "adaptive_greedy", "bound"], trials=300)
    assert set(table.n) == {200} and table.value[0] < table.ci_low[1] < table.value[2]


def test_a_plug_in_gets_a_tests_reading_by_name_as_a_whole_number():
    shown = set()

    @probegap.register_solver("tester")
    def tester(case):
        return case.follow(lambda seen: shown.update(seen.items()) if seen else "seismic")

    table = probegap.measure(WILDCATTER, solvers="tester", price=1)
    assert table.value[0] == pytest.approx(22.5)
    assert sorted(map(repr, shown)) == [f"('seismic', {reading})" for reading in range(3)]


def test_a_tree_gives_each_reading_its_chance_and_a_policy_survives_pickling():
    policy = pickle.loads(pickle.dumps(probegap.policy(WILDCATTER, price=1)))
    branches = [
        (b["value"], round(b["chance"], 9), b["then"]) for b in policy.tree()["root"]["branches"]
    ]
    assert branches == [
        (0, 0.41, {"decide": "leave"}),
        (1, 0.35, {"decide": "drill"}),
        (2, 0.24, {"decide": "drill"}),
    ]


ITEM = {"name": "a", "values": [9, 1], "probs": [0.5, 0.5]}
SURE = {"name": "t", "of": "a", "likelihoods": [[0, 1, 0], [1, 0, 0]]}


def one_test(item=ITEM, **changes):
    other = {"name": "b", "values": [4], "probs": [1]}
    return probegap.from_dict(
        {"problem": "max_element", "items": [item, other], "tests": [SURE | changes]}
    )


def test_likelihoods_follow_the_order_in_which_values_were_written_also_after_saving(tmp_path):
    probegap.save(one_test(copies=2), file := tmp_path / "saved.yaml")
    assert "format: 3" in file.read_text() and "copies: 2" in file.read_text()
    policy = probegap.policy(probegap.load(file), 1)
    assert (policy.decide({"t#2": 1}), policy.decide({"t#2": 0})) == ("a", "b")
    assert policy.decide({"t#1": 0, "a": 4.5}) == "a"  # A value that the model lacks is believed.


def test_a_test_of_an_entry_with_copies_is_one_test_of_each():
    assert [test.name for test in one_test(ITEM | {"copies": 2}).tests] == ["t(a#1)", "t(a#2)"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"likelihoods": [[1, 0]]}, "has 1 rows, but 'a' has 2 values"),
        ({"likelihoods": [[1, 0], [1]]}, "1 and 2 columns"),
        ({"likelihoods": [0.5, 0.5]}, "a list for each value"),
        ({"likelihoods": [[1, 0], [0.5, 0.4]]}, "row 1 must sum to 1"),
        ({"likelihoods": [[2, -1], [1, 0]]}, "must not be negative"),
        ({"of": "z"}, "unknown item 'z'"),
        ({"name": "b"}, "two items or tests are named 'b'"),
        ({"hidden": True}, "unknown key"),
        ({"item": {"name": "a", "law": {"name": "expon"}}}, "need listed values"),
    ],
)
def test_a_wrong_test_is_refused_with_its_cause(changes, words):
    with pytest.raises(probegap.InputError, match=words):
        one_test(**changes)


@pytest.mark.parametrize(
    ("seen", "words"),
    [
        ({"t#1": 3}, "from 0 to 2"),
        ({"t#1": 2}, "t#1 = 2 is impossible"),
        ({"t#1": 0, "t#2": 1}, "t#1 = 0 together with t#2 = 1 is impossible"),
        ({"t#1": 0, "a": 9}, "impossible"),
    ],
)
def test_an_impossible_reading_is_refused(seen, words):
    with pytest.raises(probegap.InputError, match=words):
        probegap.policy(one_test(copies=2), 2).next(seen)


def test_what_cannot_use_tests_is_skipped_and_says_so():
    table = probegap.measure(WILDCATTER, 10, ["two_rounds", "greedy_paper", "best_order_soft"])
    assert set(table.status) == {"skipped"} and table.detail.str.contains("tests").all()
    joint = probegap.generate("noisy", problem="knapsack_sizes", n=2)
    assert (
        probegap.measure(joint, 1, ["none", "best_set", "bound"])
        .detail.str.contains("selection=probed")
        .all()
    )
