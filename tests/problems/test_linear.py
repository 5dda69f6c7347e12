"""All that a `LinearProblem` derives from `best`, and `shortest_path`, which is one."""

import runpy

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.cli import main
from probegap.problems import PROBLEMS, problem_of
from probegap.problems.core.probe_gains import by_solving_again
from support import ROOT
from support.awkward import awkward
from support.values import close


def registered(best, name="mine", sense="max"):
    fields = {"name": name, "sense": sense, "best": lambda self, values: best(values)}
    probegap.register_problem(type("Mine", (probegap.LinearProblem,), fields))
    return name


def one_and_a_half(values):
    """All of the largest and half of the next, so a share takes three levels."""
    return np.array([0] * (len(values) - 2) + [0.5, 1])[values.argsort().argsort()]


@pytest.mark.parametrize(("sense", "ours"), [("max", "max_element"), ("min", "min_element")])
@pytest.mark.parametrize("generator", ["heavy_tailed", "correlated"])
def test_picking_one_item_gives_the_values_of_our_own_problem(sense, ours, generator):
    pick = np.argmax if sense == "max" else np.argmin
    name = registered(lambda values: np.arange(len(values)) == pick(values), sense=sense)
    solvers = ["none", "best_set", "adaptive_greedy", "adaptive_hard", "adaptive_soft"]
    mine, theirs = (
        probegap.measure(probegap.generate(generator, problem=p, n=5, costs="random"), 2.5, solvers)
        for p in (name, ours)
    )
    assert list(mine.value) == close(list(theirs.value))


@pytest.mark.parametrize("name", ["mine", "shortest_path"])
def test_quick_gains_are_those_of_solving_again(name):
    registered(one_and_a_half)
    problem = problem_of(probegap.generate("uniform", problem=name, n=9, outcomes=5))
    states = np.random.default_rng(0).integers(0, 6, (40, 9))
    slow = by_solving_again(problem.outcomes, problem.sign, problem.second_stages()[0])
    quick, wanted = problem.abilities().probe_gains(), np.arange(9) != 3
    assert quick.of(states, wanted) == pytest.approx(slow.of(states, wanted), abs=1e-9)
    assert quick.of(states, wanted).max() > 1


@pytest.mark.parametrize("name", ["mine", "shortest_path"])
def test_the_bound_from_best_alone_holds_and_is_tight(name, monkeypatch):
    registered(one_and_a_half)
    monkeypatch.setattr("probegap.problems.core.hindsight.LARGEST_TABLE", 0)
    instance = probegap.generate("uniform", problem=name, n=7, outcomes=2, seed=1)
    solvers = ["none", "adaptive_soft", "sampled_bound", "bound", "full_information"]
    table = probegap.measure(instance, 1, solvers, time_limit=10).set_index("solver")
    assert "changed values" in table.detail["sampled_bound"] and table.share_soft["bound"] >= 1
    assert 1 <= table.share_soft["sampled_bound"] < min(1.5, table.share_soft["full_information"])


def test_the_matching_example_is_bracketed_within_six_percent():
    runpy.run_path(ROOT / "examples" / "matching.py")
    instance = probegap.generate("uniform", problem="matching", n=49)
    solvers = ["greedy", "adaptive_soft", "sampled_bound"]
    assert probegap.measure(instance, 5, solvers, time_limit=8).gap_soft_high[0] < 1.06


def test_solutions_name_their_shares_and_plans_can_replay_them():
    name, rng = registered(one_and_a_half), np.random.default_rng(0)
    samples = pd.DataFrame(rng.exponential([1, 2, 3], (120, 3)), columns=["a", "b", "c"])
    plan = probegap.plan(samples, problem=name, budget=3)
    assert plan.decide({"a": 9, "b": 1, "c": 5}) == {"a": 1, "c": 0.5}
    assert plan.low < (np.sort(samples) @ [0, 0.5, 1]).mean() < plan.high


@pytest.mark.parametrize(
    ("best", "message"),
    [
        (lambda values: [values.argmax()], "one share for each of the 4 items"),
        (lambda values: values, "shares from 0 to 1"),
        (lambda values: values == values.min(), "is not the best"),
    ],
)
def test_a_wrong_best_fails_the_row(best, message):
    instance = probegap.generate("uniform", problem=registered(best), n=4)
    assert message in probegap.measure(instance, 2, ["adaptive_hard"]).detail[0]


def roads(*edges, **keys):
    items = [
        {"name": f"{a}{b}", "start": a, "end": b, "values": [length], "probs": [1]}
        for a, b, length in edges
    ]
    return {"problem": "shortest_path", "origin": "s", "destination": "t", "items": items} | keys


def test_a_path_is_given_in_order_and_obeys_one_way_streets():
    edges = ("b", "t", 1), ("s", "t", 9), ("b", "a", 1), ("s", "a", 1), ("a", "a", 0)
    for directed, path in ((False, ["sa", "ba", "bt"]), (True, ["st"])):
        instance = probegap.from_dict(roads(*edges, directed=directed))
        assert probegap.policy(instance, 0).decide({}) == path


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (roads(("s", "a", 1), ("t", "a", 1), directed=True), "no path leads from 's' to 't'"),
        (roads(("s", "a", 1), ("b", "t", 1)), "no path"),
        (roads(("s", "tt", 1)), "destination: unknown node 't'; did you mean 'tt'"),
    ],
)
def test_a_graph_with_no_route_is_refused(data, message):
    with pytest.raises(probegap.InputError, match=message):
        probegap.from_dict(data)


def test_a_graph_is_saved_whole_with_numbers_for_nodes(tmp_path):
    instance = probegap.from_dict(awkward("shortest_path/directed", 1, n=4)[0])
    probegap.save(instance, tmp_path / "graph.yaml")
    assert probegap.load(tmp_path / "graph.yaml").to_dict() == instance.to_dict()


@pytest.mark.parametrize(
    ("generator", "edges", "steps"),
    [("grid_graph", 12, 4), ("layered_graph", 8, 3), ("road_graph", 12, 2)],
)
def test_the_generators_of_graphs_have_their_shapes(generator, edges, steps):
    instance = probegap.generate(generator, seed=1)
    assert instance.n == edges and len(probegap.policy(instance, 0).decide({})) >= steps
    assert instance.to_dict() != probegap.generate(generator, seed=2).to_dict()


def test_an_item_table_gives_whole_numbers_and_names_as_they_are(write):
    runpy.run_path(ROOT / "examples" / "weighted_top.py")
    samples = write("s.csv", "a,b\n" + "1,2\n3,1\n" * 6)
    table = write("t.csv", "item,weight,start,end\na,3,007,5th\nb,1.0,5th,2\n")
    weighted = probegap.from_samples(samples, "weighted_top", item_table=table)
    assert [item.keys for item in weighted.items] == [{"weight": 3}, {"weight": 1}]
    route = probegap.from_samples(
        samples, "shortest_path", item_table=table, origin="007", destination=2
    )
    assert probegap.policy(route, 0).decide({}) == ["a", "b"]


def test_a_plug_in_keeps_a_name_that_we_took_later(write, without_figures):
    write(
        "own.py",
        (ROOT / "examples" / "best_two.py")
        .read_text()
        .replace("best_two", "shortest_path")
        .replace("long_shots", "grid_graph"),
    )
    words = [
        "plugins=[own.py]",
        "problem=shortest_path",
        "generator=grid_graph",
        "odds=3",
        "budget=1",
    ]
    assert main.run([*words, "n=3", "solvers=[none]", "debug=true", "insights=false"]) == 0
    assert probegap.read_results("outputs/run").value[0] == close(2)
    assert not PROBLEMS.is_built_in("shortest_path")
