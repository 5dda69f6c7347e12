"""What both knapsacks share: the best packing, when a digit fixes an item's profit and size."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine import clock
from probegap.engine.kernels import kernel
from probegap.engine.outcomes import ceiling
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.instance import Instance
from probegap.model.keys import Key, flag, non_negative
from probegap.problems.base import Inner, Problem
from probegap.problems.element import SELECTION
from probegap.problems.programs import Program, as_whole
from probegap.problems.room_price import room_price_bound

SEARCH_NODES = 200_000
QUICK_NODES = 2_000


class Packing(Problem):
    sense = "max"
    symmetric = True
    keys = {
        "capacity": Key(non_negative),
        "selection": SELECTION,
        "fractional": Key(flag, False),
    }

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.capacity: float = instance.keys["capacity"]
        self.fractional: bool = instance.keys["fractional"]

    def profits_and_sizes(self) -> tuple[Floats, Floats]:
        """By item and digit, as if unprobed items could be packed."""
        raise NotImplementedError

    @cached_property
    def offers(self) -> tuple[Floats, Floats]:
        """The same, with profit 0 for whatever may not be packed."""
        profits, sizes = self.profits_and_sizes()
        digits, counts = np.arange(profits.shape[1]), self.outcomes.counts[:, None]
        allowed = digits < counts if self.probed_only else digits <= counts
        return np.where(allowed & (sizes <= ceiling(self.capacity)), profits, 0.0), sizes

    @cached_property
    def _by_density(self) -> tuple[Ints, Ints, Floats, Floats]:
        profits, sizes = self.offers
        items, digits = np.nonzero(profits > 0)
        profits, sizes = profits[items, digits], sizes[items, digits]
        with np.errstate(divide="ignore"):
            order = np.lexsort((sizes, -profits / sizes))
        return items[order], digits[order], profits[order], sizes[order]

    def pack(self, states: States, prove: bool = True) -> tuple[Floats, Floats]:
        """Each state's best profit, and the share of each item that it packs."""
        room = self.capacity if self.fractional else ceiling(self.capacity)
        nodes = SEARCH_NODES if prove else QUICK_NODES
        values, shares, proven = _pack(states, *self._by_density, room, self.fractional, nodes)
        for row in np.flatnonzero(~proven & prove):
            profits, sizes = (table[np.arange(self.n), states[row]] for table in self.offers)
            shares[row] = _pack_with_ortools(profits, sizes, room)
            values[row] = shares[row] @ profits
        return values, shares

    def stop_values(self, states: States) -> Floats:
        return self.pack(states)[0]

    def stop_seconds(self) -> float:
        searched = 5e-9 if self.fractional else 1e-8 if self.probed_only else 3e-8
        return 3e-9 * len(self._by_density[0]) + searched * self.n

    def inners(self, probed: Mask | None = None) -> list[Inner]:
        quick = Inner(
            lambda states: self.pack(states, prove=False)[0],
            lambda state: self.stop_solution(state, prove=False),
            self.stop_seconds(),
            f"the best packing among the first {QUICK_NODES:,} branches",
        )
        return [*super().inners(probed), quick]

    def stop_solution(self, state: States, prove: bool = True) -> list[str] | dict[str, float]:
        shares = self.pack(state[None, :], prove)[1][0]
        names = self.named(shares > 0)
        return (
            dict(zip(names, shares[shares > 0].tolist(), strict=True)) if self.fractional else names
        )

    def shares_of(self, solution: Any) -> Floats:
        shares = np.zeros(self.n)
        for name in solution:
            shares[self.index_of[name]] = solution[name] if self.fractional else 1.0
        return shares

    def greedy_target(self) -> Problem:
        return self.variant(selection="probed", fractional=True)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        (profits, sizes), outcomes = self.offers, self.outcomes

        def surplus(price: float) -> tuple[Floats, Floats]:
            above = np.maximum(profits - price * sizes, 0.0)
            probed = (above[:, :-1] * outcomes.probs).sum(axis=1)
            # An item placed unseen can do no better than one that was probed.
            return probed, probed if self.interleaved else above[np.arange(self.n), outcomes.counts]

        yield "a price on room", room_price_bound(surplus, self.capacity, outcomes.costs, budget)


def _pack_with_ortools(profits: Floats, sizes: Floats, room: float) -> Floats:
    """For the packings that defeat the search: many items of nearly equal density."""
    shares, offered = np.zeros(len(profits)), np.flatnonzero(profits > 0)
    profits, sizes = profits[offered], sizes[offered]
    if (sizes % 1 == 0).all() and room * len(sizes) <= 1e8:
        with clock.paused():
            from ortools.algorithms.python import knapsack_solver

        kind = knapsack_solver.SolverType.KNAPSACK_DIVIDE_AND_CONQUER_SOLVER
        solver = knapsack_solver.KnapsackSolver(kind, "packing")
        solver.set_use_reduction(False)
        solver.init(as_whole(profits).tolist(), [as_whole(sizes).tolist()], [int(room)])
        solver.solve()
        shares[offered] = [solver.best_solution_contains(item) for item in range(len(offered))]
    else:
        program, columns = Program(-profits), np.arange(len(offered))
        program.limit(columns, sizes, room)
        shares[offered] = program.solve_whole(columns)
    return shares


@kernel
def _branch_and_bound(
    profits: Floats, sizes: Floats, count: int, room: float, taken: Ints, rooms: Floats,
    totals: Floats, best_taken: Ints, nodes: int,
) -> tuple[float, int, bool]:  # fmt: skip
    """Depth-first search by falling density: the profit, how many items, and if it is proven."""
    best, best_depth, depth, candidate = 0.0, 0, 0, 0
    rooms[0], totals[0] = room, 0.0
    for _ in range(nodes):
        left, bound, edge = rooms[depth], totals[depth], candidate
        while edge < count and sizes[edge] <= left:
            left, bound, edge = left - sizes[edge], bound + profits[edge], edge + 1
        if edge < count:
            bound += profits[edge] * left / sizes[edge]
        if bound > best * (1 + 1e-14):
            for item in range(candidate, edge):
                taken[depth] = item
                rooms[depth + 1] = rooms[depth] - sizes[item]
                totals[depth + 1] = totals[depth] + profits[item]
                depth += 1
            if totals[depth] > best:
                best, best_depth = totals[depth], depth
                for place in range(depth):
                    best_taken[place] = taken[place]
            candidate = edge + 1
            while candidate < count and sizes[candidate] > rooms[depth]:
                candidate += 1
            if candidate < count:
                continue
        if depth == 0:
            return best, best_depth, True
        depth -= 1
        dropped = candidate = taken[depth]
        # Taking a twin of the dropped item would repeat the branch just finished.
        while (
            candidate < count
            and profits[candidate] == profits[dropped]
            and sizes[candidate] == sizes[dropped]
        ):
            candidate += 1
    return best, best_depth, False


@kernel
def _pack(
    states: States, items: Ints, digits: Ints, all_profits: Floats, all_sizes: Floats, room: float,
    fractional: bool, nodes: int,
) -> tuple[Floats, Floats, Mask]:  # fmt: skip
    n = states.shape[1]
    values, shares = np.zeros(len(states)), np.zeros(states.shape)
    proven = np.ones(len(states), np.bool_)
    profits, sizes, owners = np.empty(n + 1), np.empty(n + 1), np.empty(n + 1, np.int64)
    taken, best_taken = np.empty(n, np.int64), np.empty(n, np.int64)
    rooms, totals = np.empty(n + 1), np.empty(n + 1)
    for row in range(len(states)):
        count = 0
        for at in range(len(items)):
            profits[count], sizes[count], owners[count] = all_profits[at], all_sizes[at], items[at]
            count += states[row, items[at]] == digits[at]
        if fractional:
            left = room
            for at in range(count):
                share = 1.0 if sizes[at] <= left else left / sizes[at]
                shares[row, owners[at]] = share
                values[row] += share * profits[at]
                if share < 1:
                    break
                left -= sizes[at]
        else:
            values[row], depth, proven[row] = _branch_and_bound(
                profits, sizes, count, room, taken, rooms, totals, best_taken, nodes
            )
            for place in range(depth):
                shares[row, owners[best_taken[place]]] = 1.0
    return values, shares, proven
