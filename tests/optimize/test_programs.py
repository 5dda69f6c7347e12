"""The general tools, against scipy and against enumeration."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog

from probegap.optimize.cuts import minimum_cuts
from probegap.optimize.flows import Network
from probegap.optimize.growing import GrowingProgram
from probegap.optimize.linear import Program
from probegap.optimize.shares import best_shares
from support import SEEDS


@pytest.mark.parametrize("seed", SEEDS)
def test_a_program_has_scipys_optimum_and_the_best_whole_one(seed):
    rng = np.random.default_rng(seed)
    costs, rows = rng.uniform(1, 9, 6), rng.uniform(0.2, 1, (4, 6))
    program = Program(costs)
    program.require(np.tile(np.arange(6), (4, 1)), rows, 1.0)
    expected = linprog(costs, -rows, -np.ones(4), bounds=(0, 1)).fun
    solved = program.solve()
    assert (costs @ solved.x, solved.bound) == pytest.approx((expected, expected))
    whole = min(costs @ x for x in product([0, 1], repeat=6) if (rows @ x >= 1).all())
    assert costs @ program.solve_whole(np.arange(6)) == pytest.approx(whole)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_best_shares_solve_the_fractional_knapsack(seed):
    rng = np.random.default_rng(seed)
    gains, costs = rng.normal(1, 1, 7), rng.choice([0, 0.5, 1, 2], 7)
    expected = -linprog(-gains, [costs], [2.2], bounds=(0, 1)).fun
    assert gains @ best_shares(gains, costs, 2.2) == pytest.approx(expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_cut_is_a_least_one_between_some_pair(seed):
    upper = np.triu(np.random.default_rng(seed).integers(0, 4, (6, 6)), 1).astype(float)
    capacity, sides = upper + upper.T, [np.array(s) for s in product([False, True], repeat=6)]

    def weight(side):
        return capacity[np.ix_(side, ~side)].sum()

    least = {
        (a, b): min(weight(side) for side in sides if side[a] != side[b])
        for a, b in combinations(range(6), 2)
    }
    cuts = minimum_cuts(capacity)
    for cut in cuts:
        assert any(cut[a] != cut[b] and weight(cut) == value for (a, b), value in least.items())
    assert min(map(weight, cuts)) == min(least.values())


@pytest.mark.parametrize("seed", SEEDS)
def test_a_flow_finds_the_least_cut_unless_all_that_is_wanted_arrives(seed):
    rng = np.random.default_rng(seed)
    tails, heads = np.triu_indices(8, 1)
    capacity = rng.uniform(0, 1, (8, 8)) * (rng.random((8, 8)) < 0.7)
    room = np.column_stack([capacity[tails, heads], capacity[heads, tails]]).ravel()
    sides = [np.array([True, *rest, False]) for rest in product([False, True], repeat=6)]
    least = min(capacity[np.ix_(side, ~side)].sum() for side in sides)
    network = Network(8, tails, heads)
    side = network.push(room.copy(), 0, 7, 1.01 * least + 1e-9)
    assert side[0] and not side[7]
    assert capacity[np.ix_(side, ~side)].sum() == pytest.approx(least)
    assert not network.push(room.copy(), 0, 7, 0.99 * least).any()


@pytest.mark.parametrize("failing", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_growing_program_has_scipys_optimum_after_every_change(seed, failing, monkeypatch):
    """It is solved afresh if, and only if, GLOP fails to carry on."""
    rng = np.random.default_rng(seed)
    costs, present = rng.uniform(1, 9, 12), rng.random((8, 12)) < 0.4
    present[:, 0] = True
    program = GrowingProgram(costs[:3], 5.0)
    if failing:
        monkeypatch.setattr(program._solver, "Solve", lambda: program._solver.ABNORMAL)
    else:
        monkeypatch.delattr(Program, "solve")

    def check(rows, columns):
        matrix = present[:rows, :columns].astype(float)
        expected = linprog(costs[:columns], -matrix, -np.ones(rows), bounds=(0, 1)).fun
        solved = program.solve()
        assert (costs[:columns] @ solved.x, solved.bound) == pytest.approx((expected, expected))

    for rows, columns in ((2, 3), (5, 6), (8, 9)):
        for row in range(max(0, rows - 3), rows):
            program.require(np.flatnonzero(present[row, :columns]), 1.0, 1.0)
        check(rows, columns)
        added = program.add_columns(costs[columns : columns + 3])
        program.enter(np.arange(rows), added, present[:rows, added])
        check(rows, columns + 3)
