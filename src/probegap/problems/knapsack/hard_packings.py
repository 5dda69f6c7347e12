"""The packings that defeat the depth-first search: many items of nearly equal density.

Where the profits add up to few steps, a table holds the lightest packing for each. Whole sizes go
to OR-Tools' dynamic program, which is exact in the sizes. For others we list the packings that no
lighter one matches in profit, as Nemhauser and Ullmann do, which needs no tolerance. Only if that
list grows too long does a MIP take over.
"""

import math

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.model.errors import Skipped
from probegap.model.rules import with_slack
from probegap.optimize.integer import as_whole
from probegap.optimize.linear import Program
from probegap.optimize.precision import CERTIFIED
from probegap.runtime import clock
from probegap.runtime.kernels import kernel

LARGEST_TABLE = 1e8
LARGEST_STEP_TABLE = 2e7  # It then takes about as long as a search that fails.
MOST_LISTED = 2_000_000  # Over all items.


def by_profit_steps(profits: Floats, sizes: Floats, capacity: float, step: float) -> Floats | None:
    """The shares, if every profit is a multiple of a step that makes a small table."""
    if not step or np.count_nonzero(profits) * profits.sum() > LARGEST_STEP_TABLE * step:
        return None
    shares, offered = np.zeros(len(profits)), np.flatnonzero(profits)
    steps = np.rint(profits[offered] / step).astype(np.int64)
    shares[offered] = _richest_that_fits(steps, sizes[offered], with_slack(capacity))
    return shares


@kernel
def _richest_that_fits(steps: Ints, sizes: Floats, room: float) -> Floats:
    lightest, reach = np.full(steps.sum() + 1, np.inf), 0  # The most steps that fit so far.
    lightest[0], takes = 0.0, np.zeros((len(steps), len(lightest)), np.bool_)
    for item in range(len(steps)):
        for before in range(reach, -1, -1):
            after, size = before + steps[item], lightest[before] + sizes[item]
            if size < lightest[after] and size <= room:
                lightest[after], takes[item, after], reach = size, True, max(reach, after)
    shares = np.zeros(len(steps))
    for item in range(len(steps) - 1, -1, -1):
        if takes[item, reach]:
            shares[item], reach = 1.0, reach - steps[item]
    return shares


def best_packing(profits: Floats, sizes: Floats, capacity: float, known_profit: float) -> Floats:
    """The shares. An item with a profit must fit alone. Some packing earns `known_profit`."""
    room = with_slack(capacity)
    shares, offered = np.zeros(len(profits)), np.flatnonzero(profits > 0)
    profits, sizes = profits[offered], sizes[offered]
    if (sizes % 1 == 0).all() and room * len(sizes) <= LARGEST_TABLE:
        packed = _by_table(profits, sizes, room)
    elif (listed := _by_listing(profits, sizes, room, known_profit)) is not None:
        packed = listed
    else:
        packed = _by_mip(profits, sizes, capacity, known_profit)
    if math.fsum(sizes[packed]) > room or profits[packed].sum() < known_profit * (1 - CERTIFIED):
        raise Skipped("no packing was proven to be the best that fits")
    shares[offered[packed]] = 1.0
    return shares


def _by_table(profits: Floats, sizes: Floats, room: float) -> Ints:
    """The optimum is at least the largest profit, so rounding the profits cannot matter."""
    with clock.paused():
        from ortools.algorithms.python import knapsack_solver

    kind = knapsack_solver.SolverType.KNAPSACK_DIVIDE_AND_CONQUER_SOLVER
    solver = knapsack_solver.KnapsackSolver(kind, "packing")
    solver.set_use_reduction(False)
    solver.init(as_whole(profits).tolist(), [as_whole(sizes).tolist()], [int(room)])
    solver.solve()
    return np.flatnonzero([solver.best_solution_contains(item) for item in range(len(sizes))])


def _by_mip(profits: Floats, sizes: Floats, capacity: float, known_profit: float) -> Ints:
    program, columns = Program(-profits), np.arange(len(sizes))
    program.limit(columns, sizes, capacity)
    return np.flatnonzero(program.solve_whole(columns, -known_profit))


def _by_listing(profits: Floats, sizes: Floats, room: float, known_profit: float) -> Ints | None:
    """Items join by falling density. A packing goes once no fractional filling can save it."""
    with np.errstate(divide="ignore"):
        order = np.argsort(-profits / sizes, kind="stable")
    used, earned, listed = np.zeros(1), np.zeros(1), 0
    steps: list[tuple[int, Ints]] = []  # The list's length before each item, and what was kept.
    for place, item in enumerate(order):
        clock.current().check()
        before, later = len(used), order[place + 1 :]
        used = np.append(used, used + sizes[item])
        earned = np.append(earned, earned + profits[item])
        kept = np.argsort(used, kind="stable")[: np.count_nonzero(used <= room)]
        records = np.maximum.accumulate(earned[kept])
        kept, known_profit = (
            kept[np.diff(records, prepend=-1.0) > 0],
            max(known_profit, records[-1]),
        )
        filled, gained = (np.append(0.0, np.cumsum(each[later])) for each in (sizes, profits))
        hopes = earned[kept] + np.interp(room - used[kept], filled, gained)
        kept = kept[hopes >= known_profit * (1 - CERTIFIED / 10)]
        used, earned, listed = used[kept], earned[kept], listed + len(kept)
        if listed > MOST_LISTED or not len(kept):
            return None
        steps.append((before, kept))
    at, packed = len(used) - 1, []
    for item, (before, kept) in zip(order[::-1], steps[::-1], strict=True):
        taken, at = divmod(int(kept[at]), before)
        packed += [item] * taken
    return np.array(packed, np.int64)
