"""A plug-in solver gets the right value, or else a failed row."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import probegap

JOBS = probegap.generate("jobs", n=4)


def rows_of(function, budget=2, after=(), **registration):
    probegap.register_solver("mine", **registration)(function)
    return probegap.measure(JOBS, budget, ["mine", *after])


@pytest.mark.parametrize(
    "items",
    [
        [False, False, True, True],
        np.array([False, False, True, True]),
        pd.Series([1, 2, 3, 4]) > 2,
        (position > 1 for position in range(4)),
        [2, -1],
        ["j4", 2],
        {"j3", "j4"},
        np.nonzero([0, 0, 1, 1]),
    ],
)
def test_each_way_to_name_a_set(items):
    assert rows_of(lambda case: case.probe(items)).probes[0] == '["j3", "j4"]'


def sorts_in_place(case):
    case.problem.means.sort()
    case.problem.values[:] = 0
    return case.probe([])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda case: case.probe([True, False]), "one True or False for each of the 4"),
        (lambda case: case.probe([True, 2, 0, 1]), "one True or False for each of the 4"),
        (lambda case: case.probe([4]), "4 is not the name or position"),
        (lambda case: case.probe([1.0]), "is not the name or position"),
        (lambda case: case.probe([None]), "is not the name or position"),
        (lambda case: case.probe(["j9"]), "unknown item"),
        (lambda case: case.probe([0, 1, 2]), "spends 3, over its budget of 2"),
        (lambda case: replace(case.probe([0, 1, 2]), spend=0), "spends 3, over its budget of 2"),
        (lambda case: replace(case.probe([0, 1, 2]), probed=None), "spends 3"),
        (lambda case: [0, 1], "must return case.probe"),
        (lambda case: sys.exit(3), "SystemExit"),
        (sorts_in_place, "changed the arrays"),
    ],
)
def test_a_mistake_fails_its_own_row_alone(function, message):
    table = rows_of(function, after=["best_set"])
    assert table.status[0] == "failed" and message in table.detail[0] and np.isnan(table.value[0])
    assert table.value[1] == probegap.measure(JOBS, 2, ["best_set"]).value[0]


@pytest.mark.parametrize(
    ("spending", "status"), [("hard", "failed"), ("soft", "failed"), ("over", "ok")]
)
def test_only_a_solver_that_says_so_may_overspend(spending, status):
    assert rows_of(lambda case: case.probe(range(4)), spending=spending).status[0] == status
    if status == "failed":
        with pytest.raises(probegap.InputError, match="over its budget"):
            probegap.policy(JOBS, 2, "mine")


def test_costs_that_fit_but_for_rounding_are_within_the_budget():
    items = [{"cost": cost, "values": [1], "probs": [1]} for cost in (0.1, 0.2)]
    probegap.register_solver("both")(lambda case: case.probe([0, 1]))
    instance = probegap.from_dict({"problem": "max_element", "items": items})
    assert probegap.measure(instance, 0.3, ["both"]).status[0] == "ok"


def test_an_objection_that_raises_fails_one_row_of_all():
    probegap.register_solver("mine", objection=lambda problem: 1 / 0)(lambda case: case.probe([]))
    table = probegap.measure(JOBS, 1, "all")
    assert list(table.solver[table.status != "ok"]) == ["mine"]


def test_a_failed_row_names_its_log_and_debug_raises():
    def divides_by_zero(case):
        return case.budget / 0

    log = Path(rows_of(divides_by_zero).detail[0].rpartition("; see ")[2]).read_text()
    assert "in divides_by_zero" in log and "jobs n=4 at budget 2" in log
    with pytest.raises(ZeroDivisionError):
        probegap.measure(JOBS, 2, ["mine"], debug=True)


def test_a_registration_that_cannot_work_is_refused():
    with pytest.raises(probegap.InputError, match="did you mean 'hard'"):
        probegap.register_solver("mine", spending="hrad")
    with pytest.raises(probegap.InputError, match="needs a name"):
        probegap.register_solver(sorts_in_place)
    with pytest.raises(probegap.InputError, match="already registered"):
        probegap.register_solver("greedy")(sorts_in_place)
