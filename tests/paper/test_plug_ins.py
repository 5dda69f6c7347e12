"""The search and the claims take every kind of plug-in solver, and keys that are not amounts."""

import runpy
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest

import probegap
from probegap.cli import main
from probegap.model.seeds import stream
from probegap.paper.claims import CLAIMS
from probegap.paper.claims.claim_case import ClaimCase
from probegap.paper.claims.ledger import judge
from probegap.paper.records import climb
from probegap.paper.records.certified import best_record, certified
from probegap.paper.records.genome import Genome, Goal, mutated, random_shape
from probegap.solvers import SOLVERS
from support import ROOT

# One probe of a gains 1, and one of b gains nothing. So a fair coin between them gets 3/2 of 2.
ITEMS = [
    {"name": "a", "values": [0, 3], "probs": [0.5, 0.5]},
    {"name": "b", "values": [1], "probs": [1]},
]
PAIR = probegap.from_dict({"problem": "max_element", "selection": "probed", "items": ITEMS})
GOAL = Goal("max_element", 2, 1.0, "mine", "best_set")


def coin(case):
    return case.probe([int(case.rng().integers(2))])


def test_a_lottery_of_a_rule_and_a_set_is_certified_as_a_fraction():
    @probegap.register_solver("mine")
    def mine(case):
        rule = case.follow(lambda seen: None if seen else "a")
        return case.lottery([(0.5, rule), (0.5, case.probe(["b"]))])

    assert Fraction(certified(PAIR, GOAL).certificate) == Fraction(6, 5)


def test_a_randomised_solver_gets_its_mean_gap_and_no_certificate():
    probegap.register_solver("mine", randomised=True)(coin)
    record = certified(PAIR, GOAL)
    assert not record.certificate and record.interval[0] < 6 / 5 < record.interval[1] < 1.22


@pytest.mark.parametrize("name", ["mine", "random"])
def test_one_draw_is_never_certified(name):
    probegap.register_solver("mine")(coin)
    record = certified(PAIR, Goal("max_element", 2, 1.0, name, "best_set"))
    assert not record.certificate and "one draw" in record.uncertified


@pytest.mark.parametrize("problem", ["weighted_top", "shortest_path"])
def test_the_search_keeps_counts_and_graphs_valid(problem):
    runpy.run_path(ROOT / "examples" / "weighted_top.py")
    goal, rng = Goal(problem, 5, 2.0), stream(0)
    shape = random_shape(Goal(problem, 4, 2.0), rng)
    for _ in range(30):
        genome = Genome(shape := mutated(shape, goal, rng), goal)
        moved = genome.instance(genome.start() + rng.normal(size=len(genome.start()))).to_dict()
        assert probegap.from_dict(moved).n == 5
    record = best_record([climb.attempt(goal, 0, 0, [], 0.5)[1]], goal)
    assert record.gap >= 1 and bool(record.certificate) == (problem == "shortest_path")


def test_the_search_names_the_instance_on_which_a_plug_in_breaks(write, capsys):
    @probegap.register_solver("mine")
    def mine(case):
        greedy = case.problem.means.max() > 40
        return case.follow(lambda seen: f"i{len(seen) + 1}" if len(seen) < 1 + greedy else None)

    words = "task=search problem=max_element n=3 budget=1 solver=mine time_limit=5 workers=1"
    assert main.run(words.split()) == 2
    assert "over its budget" in (said := capsys.readouterr().err) and '"items"' in said


def test_a_claim_judges_a_rule_and_says_how_it_judged_a_sample():
    def first_few(case):
        return case.follow(lambda seen: next(iter(case.allowed(seen)), None))

    def shuffled(case):
        return case.probe(case.rules.filled(case.rng().permutation(case.problem.n)))

    cases = [ClaimCase(probegap.generate("jobs", n=6, seed=seed), 2) for seed in range(4)]
    few = replace(CLAIMS["3.4"], cases=lambda: iter(cases))
    probegap.register_solver("rule")(first_few)
    probegap.register_solver("set")(
        lambda case: case.probe(case.rules.filled(range(case.problem.n)))
    )
    probegap.register_solver("mean", randomised=True)(shuffled)
    probegap.register_solver("draw")(shuffled)
    rule, fixed, mean, draw = (
        judge(few, SOLVERS[name]) for name in ("rule", "set", "mean", "draw")
    )
    assert rule.row["worst"] == pytest.approx(fixed.row["worst"]) and not rule.notice
    assert "better end" in mean.notice and "one draw" in draw.notice
    assert set(pd.DataFrame([rule.row, mean.row, draw.row]).instances) == {4}
