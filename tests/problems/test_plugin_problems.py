"""A plug-in problem gets the right value, or else a failed row."""

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.problems import PROBLEMS, problem_of
from support import SEEDS
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce
from support.values import close, values

OPTIMAL = ["best_set", "adaptive_hard", "adaptive_soft"]
COIN, SURE = {"values": [0, 2], "probs": [0.5, 0.5]}, {"values": [5], "probs": [1]}


def problem_with(stop_values, **attributes):
    attributes = {"name": "mine", "sense": "max", "stop_values": stop_values, **attributes}
    probegap.register_problem(type("Mine", (probegap.Problem,), attributes))


def mine(*items, **keys):
    return probegap.from_dict({"problem": "mine", "items": list(items), **keys})


def best_probed(self, states):
    return np.where(states != self.outcomes.counts, self.known(states), 0).max(axis=1)


def best_known(self, states):
    return self.known(states).max(axis=1)


@pytest.mark.parametrize(
    ("variant", "stop_values"), [("max_element/probed", best_probed), ("max_element", best_known)]
)
def test_a_symmetric_problem_matches_the_brute_force(variant, stop_values):
    problem_with(stop_values, symmetric=True)
    for seed in range(5 * len(SEEDS)):
        data, budget = awkward(variant, seed)
        brute = BruteForce(data)
        for solver, value in values(mine(*data["items"]), budget, OPTIMAL).items():
            assert value == close(brute.value(solver, budget)), (seed, solver)


def test_a_certain_item_is_probed_where_only_probed_items_count():
    problem_with(best_probed, symmetric=True)
    assert set(values(mine(COIN, SURE, COIN), 1, [*OPTIMAL, "greedy"]).values()) == {5}


def test_certain_items_are_still_left_out_where_that_is_proven():
    problem_with(best_known, symmetric=True)
    many = [{"values": [i / 100], "probs": [1]} for i in range(60)]
    row = probegap.measure(mine(COIN, *many), 1, ["adaptive_soft"]).iloc[0]
    assert row.value == close((2 + 0.59) / 2) and "uncertain items" in row.detail


def test_a_look_at_the_states_that_the_trial_missed_fails_the_row():
    def sometimes(self, states):
        return best_known(self, states) if len(states) == 17 else best_probed(self, states)

    problem_with(sometimes, symmetric=True)
    row = probegap.measure(mine(COIN, SURE), 1, ["best_set"]).iloc[0]
    assert row.status == "failed" and "leave out `symmetric = True`" in row.detail


@pytest.mark.parametrize(
    ("stop_values", "message"),
    [
        (lambda self, states: self.known(states)[:, 0], "changes when identical items swap"),
        (lambda self, states: self.known(states).max(), "one number for each state"),
        (lambda self, states: self.known(states)[:, :1], "one number for each state"),
        (lambda self, states: best_known(self, states) - 9, "negative"),
        (lambda self, states: np.where(best_known(self, states) > 0, 1, np.nan), "gave nan"),
    ],
)
def test_a_broken_objective_fails_the_row(stop_values, message):
    problem_with(stop_values, symmetric=True)
    table = probegap.measure(mine(COIN, COIN), 2, OPTIMAL)
    assert set(table.status) == {"failed"} and table.detail.str.contains(message).all()


def test_an_objective_may_write_on_its_states():
    def scribbling(self, states):
        found, states[:] = best_known(self, states), 0
        return found

    problem_with(scribbling)
    found = values(mine(COIN, COIN, COIN), 2, ["adaptive_greedy", *OPTIMAL[:2]])
    assert set(found.values()) == {1.75}


def test_items_whose_keys_merely_print_alike_are_not_identical():
    def weighted(self, states):
        return (self.known(states) * [item.keys["w"][900] for item in self.instance.items]).max(1)

    problem_with(weighted, symmetric=True, item_keys={"w": probegap.Key(lambda w, _: np.array(w))})
    ones = np.ones(2000)
    heavy = np.where(np.arange(2000) == 900, 3.0, 1.0)
    assert values(mine(COIN | {"w": ones}, COIN | {"w": heavy}), 1, ["best_set"]) == {
        "best_set": 3.5
    }


def test_a_false_bound_fails_its_row():
    problem_with(best_known, relaxations=lambda self, budget: iter([("wishful", 0.5)]))
    row = probegap.measure(mine(COIN, COIN), 1, ["bound"]).iloc[0]
    assert row.status == "failed" and "wishful is no bound" in row.detail


@pytest.mark.parametrize("key", ["points", "distances"])
def test_a_key_of_ones_own_may_share_a_name_with_a_metrics(key, write):
    problem_with(
        lambda self, states: best_known(self, states) * self.instance.keys[key],
        keys={key: probegap.Key(lambda value, _: float(value))},
        stop_solution=lambda self, state: int(self.known(state).argmax()),
        realised=lambda self, pick, seen: seen[pick] * self.instance.keys[key],
    )
    instance = mine(
        {"values": [0.25, 2.5], "probs": [0.5, 0.5]}, SURE | {"values": [1.5]}, **{key: 2}
    )
    probegap.save(instance, "again.yaml")
    assert values(probegap.load("again.yaml"), 1, ["best_set"]) == {"best_set": 4}
    branches = probegap.policy(instance, 1).tree()["root"]["branches"]
    assert [branch["value"] for branch in branches] == [0.25, 2.5]
    frame = pd.DataFrame(np.random.default_rng(0).random((20, 2)), columns=["a", "b"])
    sampled = probegap.from_samples(frame, problem="mine", **{key: 2})
    assert list(probegap.holdout(sampled, 1, ["best_set"]).status) == ["ok"]


def test_a_cell_can_run_twice_but_a_name_cannot_be_taken():
    problem_with(best_known)
    problem_with(best_probed)
    assert values(mine(COIN), 0, ["none"]) == {"none": 0}
    with pytest.raises(probegap.InputError, match="already registered by probegap"):
        problem_with(best_known, name="knapsack")
    with pytest.raises(probegap.InputError, match="already registered by the module"):
        problem_with(best_known, __module__="elsewhere")
    assert PROBLEMS.is_built_in("knapsack") and not PROBLEMS.is_built_in("mine")


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_built_in_problem_has_the_documented_stop_values(variant):
    for seed in SEEDS:
        problem = problem_of(probegap.from_dict(awkward(variant, seed)[0]))
        brute, counts = BruteForce(problem.instance.to_dict()), problem.outcomes.counts
        states = np.random.default_rng(seed).integers(0, counts + seed % 2, (5, problem.n))
        for state, value in zip(states, problem.stop_values(states), strict=True):
            seen = tuple(None if d == c else d for d, c in zip(state, counts, strict=True))
            assert problem.sign * value == close(brute.stop(seen)), seed
        assert problem.stop_solution(states[0]) == problem.solution(states[0].astype(np.int32))


def test_a_key_of_ones_own_may_share_a_name_with_a_reading_option():
    problem_with(best_known, keys={"unit": probegap.Key(lambda value, _: float(value))})
    frame = pd.DataFrame({"a": [4.0, 1.0], "b": [2.0, 7.0]})
    instance = probegap.from_samples(frame, problem="mine", unit=2)
    assert (instance.keys["unit"], instance.unit) == (2, "")
