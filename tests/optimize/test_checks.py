"""What an outside solver returns is checked, however far apart the numbers lie."""

from itertools import product

import numpy as np
import pytest

from probegap.model.errors import Skipped
from probegap.optimize import back_ends, pair_cover
from probegap.optimize.growing import GrowingProgram
from probegap.optimize.linear import Program
from support import SEEDS
from support.wide import SHAPES, least_cost, wide

ALL = np.arange(2)


def exactly(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def one_of(costs):
    program = Program(np.array(costs))
    program.require(np.arange(len(costs)), 1.0, 1.0)
    return program


@pytest.mark.parametrize("growing", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_program_with_a_budget_has_the_rational_optimum(shape, growing):
    """Each of 8 rows is met by some of 12 columns with a cost, or by its own one in the budget."""
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        costs, fees = np.append(wide(rng, shape, 12), np.zeros(8)), wide(rng, SHAPES[seed % 7], 8)
        rows = np.hstack([rng.random((8, 12)) < 0.3, np.eye(8)])
        rows[:, 0] = 1
        program = GrowingProgram(costs, np.median(costs)) if growing else Program(costs)
        program.require(np.tile(np.arange(20), (8, 1)), rows, 1.0)
        program.limit(12 + np.arange(8), fees, 7.7)
        best = least_cost(costs, [*rows, np.append(np.zeros(12), -fees)], [1] * 8 + [-7.7])
        solved = program.solve()
        assert solved.proven and solved.bound == exactly(best), seed
        assert (rows @ solved.x > 1 - 1e-9).all() and fees @ solved.x[12:] < 7.7 * (1 + 1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_whole_program_has_the_best_choice_without_a_known_cost(shape):
    choices = np.array(list(product([0, 1], repeat=10)))
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        costs, rows = wide(rng, shape, 10), (rng.random((6, 10)) < 0.5) | np.eye(6, 10, dtype=bool)
        program = Program(costs)
        program.require(np.tile(np.arange(10), (6, 1)), rows, 1.0)
        best = (choices @ costs)[(choices @ rows.T >= 1).all(axis=1)].min()
        assert costs @ program.solve_whole(np.arange(10)) == exactly(best), seed


def test_a_huge_gain_does_not_hide_the_small_ones():
    program = Program(-np.array([1e15, 1e15, 1e15, 1.0, 2.0]))
    program.limit(np.arange(5), np.ones(5), 4.0)
    assert program.solve().x == pytest.approx([1, 1, 1, 0, 1])


def test_an_answer_that_misses_a_row_is_never_passed_on(monkeypatch):
    monkeypatch.setattr(back_ends, "with_glop", lambda *_: (np.array([0.999, 0]), np.zeros(1)))
    monkeypatch.setattr(back_ends, "with_scip", lambda *_: np.zeros(2))
    with pytest.raises(Skipped):
        one_of([1.0, 2.0]).solve()
    with pytest.raises(Skipped):
        one_of([1.0, 2.0]).solve_whole(ALL)


def test_a_poor_answer_is_not_proven_and_its_bound_still_holds(monkeypatch):
    monkeypatch.setattr(back_ends, "with_glop", lambda *_: (np.array([0, 1.0]), np.array([7.0])))
    monkeypatch.setattr(back_ends, "with_scip", lambda *_: np.array([0, 1.0]))
    solved = one_of([1.0, 2.0]).solve()
    assert not solved.proven and solved.bound <= 1
    with pytest.raises(Skipped, match="worse than a known"):
        one_of([1.0, 2.0]).solve_whole(ALL, known_cost=1.0)


def test_a_sliver_of_a_capped_column_does_not_pass_for_an_optimum():
    program = Program(np.array([1.0, 1e9]))
    program.require(ALL, [1.0, 1e3], 1.0)
    with pytest.raises(Skipped, match="too far apart"):
        program.solve_whole(ALL[:1], known_cost=1.0)


def test_huge_dual_values_that_cancel_prove_nothing():
    """x₀ + x₁ is exactly 1. Beside 2⁵³, a charge of 1 on each column is lost to rounding."""
    program = one_of([0.25, 0.25])
    program.require([ALL, ALL], [[1.0], [-1.0]], [1.0, -1.0])
    assert program._statement().proof(np.array([1.0, 2.0**53, 2.0**53])).bound <= 0.25
    program = Program(np.array([0.25, 0.25]))
    program.require([ALL] * 3, [[1.0], [-1.0], [1.0]], [1.0, -1.0, 1.0])
    assert program._statement().proof(np.array([2.0**53, 2.0**53, 1.0])).bound <= 0.25


def test_a_bound_allows_for_costs_that_fit_only_with_the_slack():
    fees, weights = np.array([0.5, 0.5 + 5e-13]), np.array([1e15, 1e15])
    program = Program(np.append(weights, [0, 0]))
    program.require([[0, 2], [1, 3]], 1.0, 1.0)
    program.limit(2 + ALL, fees, 1.0)
    assert program.solve().bound == 0
    singles, fees = np.append(weights, 1.0), np.append(fees, 1.0)
    assert pair_cover.solve(singles, np.zeros((3, 3)), fees, 1.0)[1] <= 1


@pytest.mark.parametrize("seed", SEEDS)
def test_a_whole_choice_keeps_a_limit_that_is_a_hair_away(seed):
    rng = np.random.default_rng(seed)
    profits, sizes = rng.uniform(1, 2, 10), (1 + rng.uniform(-1, 3, 10) * 1e-10) / 4
    program = Program(-profits)
    program.limit(np.arange(10), sizes, 1.0)
    choices = np.array(list(product([0, 1], repeat=10)))
    best = (choices @ profits)[choices @ sizes <= 1 + 1e-12].max()
    try:
        chosen = program.solve_whole(np.arange(10))
    except Skipped:
        assert seed, "some have too many overfull choices to rule out, but not the first"
    else:
        assert profits @ chosen == exactly(best)
