"""Instances of joint scenarios, against a brute force and against the independent engine."""

import json

import numpy as np
import pytest

import probegap
from probegap.problems import PROBLEMS
from support import SEEDS
from support.awkward import VARIANTS, awkward
from support.joint_brute_force import JointBruteForce, as_product, awkward_scenarios
from support.values import close, values

SERVED = [variant for variant in VARIANTS if variant != "knapsack_sizes"]
OPTIMAL = ["none", "best_set", "mixed_set", "adaptive_hard", "adaptive_soft", "full_information"]
SETS = ["random", "greedy", "searched_set"]
EXAMPLE = {
    "problem": "min_element",
    "items": [{"name": "a"}, {"name": "b", "cost": 2}],
    "scenarios": [[1, 9], [8, 2], [8, 7]],
    "chances": [0.5, 0.3, 0.2],
}


@pytest.mark.parametrize("variant", SERVED)
def test_every_value_is_the_brute_forces(variant):
    for seed in SEEDS:
        data, budget = awkward_scenarios(variant, seed)
        brute = JointBruteForce(data)
        table = probegap.measure(probegap.from_dict(data), budget, OPTIMAL + SETS, debug=True)
        assert set(table.method) == {"exact"}
        for row in table.itertuples():
            if row.solver in OPTIMAL:
                assert row.value == close(brute.value(row.solver, budget)), (seed, row.solver)
            if isinstance(row.probes, str):
                assert row.value == close(brute.set_value(json.loads(row.probes)))


@pytest.mark.parametrize("variant", SERVED)
def test_a_listed_product_gives_what_the_independent_engine_does(variant):
    for seed in SEEDS[:4]:
        data, budget = awkward(variant, seed)
        solvers = [*OPTIMAL, "greedy", "adaptive_greedy"]
        solvers += ["greedy_paper"] * variant.startswith(("max_element", "knapsack"))
        listed = probegap.from_dict(as_product(data))
        expected = values(probegap.from_dict(data), budget, solvers, evaluation="exact")
        assert values(listed, budget, solvers) == close(expected), seed
        assumed = values(listed, budget, ["greedy_as_independent", "adaptive_soft_as_independent"])
        assert list(assumed.values()) == close([expected["greedy"], expected["adaptive_soft"]])


@pytest.mark.parametrize("variant", SERVED)
@pytest.mark.parametrize("solver", ["adaptive_hard", "adaptive_soft", "adaptive_greedy"])
def test_following_a_policy_through_every_scenario_gives_its_value_and_spend(variant, solver):
    for seed in SEEDS[:3]:
        data, budget = awkward_scenarios(variant, seed + 100, n=4)
        instance = probegap.from_dict(data)
        policy, problem = (
            probegap.policy(instance, budget, solver),
            PROBLEMS[instance.problem](instance),
        )
        value = spend = 0
        for chance, drawn in policy.lottery:
            for row, p in zip(instance.scenarios.table, instance.scenarios.chances, strict=True):
                seen = {}
                while name := drawn.next(seen):
                    seen[name] = row[instance.names.index(name)]
                spent = sum(item.cost for item in instance.items if item.name in seen)
                assert solver == "adaptive_soft" or spent <= budget + 1e-9
                value += chance * p * problem.realised(drawn.decide(seen), row)
                spend += chance * p * spent
        assert (value, spend) == close((policy.value, policy.spend))


@pytest.mark.parametrize("problem", ["min_element", "knapsack", "spanning_tree"])
def test_many_scenarios_of_many_items_agree_with_the_independent_engine(problem):
    """Enough groups for several batches of stand-ins."""
    solvers = ["best_set", "adaptive_hard", "adaptive_soft", "adaptive_greedy"]
    listed = probegap.generate("correlated", problem=problem, n=6, correlation=0, costs="random")
    plain = probegap.generate("heavy_tailed", problem=problem, n=6, costs="random")
    assert values(listed, 4, solvers) == close(values(plain, 4, solvers))


def test_a_probe_tells_about_the_unprobed_item():
    instance = probegap.from_dict(EXAMPLE)
    found = values(instance, 1, ["none", "adaptive_hard", "adaptive_hard_as_independent"])
    assert list(found.values()) == close([4.5, 0.5 + 0.3 * 2 + 0.2 * 7, 2.5])
    branches = probegap.policy(instance, 3).tree()["root"]["branches"]
    assert sum(branch["chance"] for branch in branches) == close(1)


def test_assuming_independence_is_scored_on_the_scenarios():
    """Both items are high together, so after a high one the other's mean of 5.5 is a mirage."""
    rows = {"scenarios": [[0, 1], [9, 10]], "items": [{}, {}], "problem": "min_element"}
    table = probegap.measure(probegap.from_dict(rows), 1, ["best_set", "best_set_as_independent"])
    assert list(table.value) == close([4.5, 5]) and "promised 2.75" in table.detail[1]


def test_values_that_no_scenario_holds_go_by_the_nearest():
    rows = [[1, 1, 50], [1, 50, 1], [20, 5, 30], [40, 30, 5]]
    items = [{"name": name} for name in "abc"]
    instance = probegap.from_dict({"problem": "min_element", "items": items, "scenarios": rows})
    policy = probegap.policy(instance, 1)
    assert [policy.decide({"a": seen}) for seen in (24, 33, 12, 4)] == ["b", "c", "b", "a"]
    assert policy.decide({"a": 40, "b": 20}) == "c" and policy.decide({"a": 21, "b": 8}) == "b"
    assert policy.next({"a": 33}) is None


def test_what_relies_on_independence_is_skipped_and_says_so():
    instance = probegap.generate("correlated", problem="k_median", n=4)
    reliant = [
        "lp_rounding",
        "lp_rounding_2k",
        "lp_bound",
        "two_rounds",
        "adaptive_priced",
        "sampled_bound",
    ]
    table = probegap.measure(instance, 1, reliant)
    assert set(table.status) == {"skipped"} and table.detail.str.contains("independence").all()
    everything = probegap.measure(instance, 1, "all").set_index("solver")
    assert set(everything.status) == {"ok"}
    assert everything.value["bound"] == everything.value["full_information"]
    joint = probegap.measure(probegap.generate("correlated", problem="knapsack_sizes", n=3), 1)
    assert set(joint.status) == {"skipped"} and joint.detail.str.contains("selection=probed").all()


def test_the_dial_changes_no_items_own_distribution():
    plain = probegap.generate("heavy_tailed", problem="max_element", n=4, seed=3)
    correlations = []
    for dial in (0, 0.4, 1):
        instance = probegap.generate(
            "correlated", problem="max_element", n=4, seed=3, correlation=dial
        )
        for own, other in zip(instance.items, plain.items, strict=True):
            assert own.values == close(other.values) and own.probs == close(other.probs)
        spread = np.cov(instance.scenarios.table.T, aweights=instance.scenarios.chances)
        correlations.append(spread[0, 1] / np.sqrt(spread[0, 0] * spread[1, 1]))
    assert abs(correlations[0]) < 1e-9 and correlations[1] == pytest.approx(0.4 * correlations[2])
    assert correlations[2] > 0.5


@pytest.mark.parametrize("suffix", ["yaml", "json"])
def test_a_file_of_scenarios_is_format_2_and_comes_back_whole(tmp_path, suffix):
    instance = probegap.from_dict(EXAMPLE)
    probegap.save(instance, file := tmp_path / f"joint.{suffix}")
    data = probegap.load(file).to_dict()
    assert data == instance.to_dict() and data["format"] == 2
    assert (data["scenarios"], data["chances"]) == (EXAMPLE["scenarios"], EXAMPLE["chances"])
    assert probegap.generate("uniform", problem="min_element", n=2).to_dict()["format"] == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scenarios": [[1, 2], [3], [4, 5]]}, "scenario 1.*1 values, but there are 2 items"),
        ({"scenarios": [[1, 2], [3, "x"], [4, 5]]}, "scenario 1"),
        ({"scenarios": []}, "at least one row"),
        ({"scenarios": None}, "chances belong to scenarios"),
        ({"chances": [0.5, 0.5]}, "3 scenarios but 2 chances"),
        ({"chances": [0.5, 0.3, 0.3]}, "must sum to 1"),
        ({"items": [{"values": [1], "probs": [1]}, {}]}, "cannot have values or probs"),
        ({"problem": "tsp", "points": [[0, 0], [1, 1]]}, "point indices"),
    ],
)
def test_bad_scenarios_are_refused_with_the_cause(change, message):
    with pytest.raises(probegap.InputError, match=message):
        probegap.from_dict(EXAMPLE | change)


def test_a_soft_budget_is_predicted_over_every_set_and_a_hard_one_over_those_it_affords():
    instance = probegap.generate(
        "correlated", problem="min_element", n=24, base="uniform", rows=500
    )
    table = probegap.measure(instance, 2, ["adaptive_hard", "adaptive_soft"], time_limit=20)
    assert list(table.status) == ["ok", "skipped"]


@pytest.mark.parametrize("linear", [True, False])
def test_a_plug_in_works_on_scenarios_only_if_it_says_that_it_is_linear(linear, monkeypatch):
    class Least(probegap.Problem):
        name, sense, linear_in_values = "least", "min", linear

        def stop_values(self, states):
            return self.known(states).min(axis=1)

    monkeypatch.setitem(PROBLEMS.entries, "least", Least)
    table = probegap.measure(probegap.from_dict(EXAMPLE | {"problem": "least"}), 2, OPTIMAL)
    if linear:
        assert list(table.value) == close(
            list(values(probegap.from_dict(EXAMPLE), 2, OPTIMAL).values())
        )
    else:
        assert table.detail.str.contains("linear_in_values").all()
