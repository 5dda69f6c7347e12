"""Probing and placing items of random size, in any order.

A state is each item's status (an outcome seen, unprobed, or gone), the room left and the budget
left. Room and budget are whole numbers of tiny units, so the order of the moves cannot split one
state in two. The reachable states are listed once, and each price then takes one backward pass.
"""

import math
from dataclasses import dataclass

import numpy as np

from probegap.engine.kernels import kernel
from probegap.engine.layers import Layers
from probegap.engine.outcomes import STOP, TIE, Outcomes, ceiling, product, strides_of
from probegap.engine.space import Objective, Point, Question, SetValues, Space, Work, passes
from probegap.model.arrays import Floats, Ints, States

UNITS = 2**52
_ROOM_BINS = 256
_OVERFLOW = -1


def in_units(amounts: Floats, limit: float) -> tuple[Ints, int]:
    """Amounts and their limit as whole numbers. An amount over the limit stays over it."""
    if limit == math.inf:
        return np.zeros(amounts.shape, np.int64), 0
    if limit == 0:
        return (amounts > 0).astype(np.int64), 0
    # A power of two keeps whole and binary amounts exact, so that equal sums merge.
    scale = 2.0 ** math.floor(math.log2(UNITS / limit))
    return np.rint(np.minimum(amounts, 2 * limit) * scale).astype(np.int64), int(
        ceiling(limit) * scale
    )


@dataclass(frozen=True)
class _Graph:
    roots: Ints
    order: Ints
    move_starts: Ints
    moves: Ints  # Twice the item, plus 1 for placing it.
    edge_starts: Ints
    edges: Ints  # One for each outcome of a move, or one alone for placing a probed item.


class Placing(Space):
    name = "states of probing and placing"

    def __init__(self, outcomes: Outcomes, sizes: Floats, profits: Floats, capacity: float) -> None:
        self.outcomes, self.profits = outcomes, profits
        self.amounts, self.capacity = sizes, capacity
        self.sizes, self.room = in_units(sizes, capacity)
        self._kept: tuple[float, _Graph] | None = None

    def predicted(self, probes: int, probed: Ints | None = None) -> Work:
        """For up to `probes` probes along the way, or for placing alone after probing a set."""
        counts, n = self.outcomes.counts, self.outcomes.n
        if product(counts + 2) > 2**62:
            return Work(math.inf, math.inf, math.inf)
        limited = probed is None and probes < n
        ways = np.zeros((probes + 1 if limited else 1, _ROOM_BINS + 1))
        ways[0, 0] = 1.0
        statuses = np.zeros(len(ways))
        statuses[0] = 1.0
        for item in range(n):
            placed = np.zeros_like(ways)
            fitting = [size for size in self.sizes[item, : counts[item]] if size <= self.room]
            for size in fitting:
                shift = int(size / max(1, self.room) * _ROOM_BINS)
                placed[:, shift:] += ways[:, : _ROOM_BINS + 1 - shift]
            seen = len(fitting) if probed is None or item in probed else 0
            if limited:
                after = ways + placed
                after[1:] += (seen * ways + placed)[:-1]
                statuses = 2 * statuses + np.append(0, (seen + 1) * statuses[:-1])
            else:
                unprobed = probed is None or item not in probed
                after = (unprobed + seen) * ways + placed
                statuses = statuses * (unprobed + seen + 1)
            ways = after
        states = float(ways.sum())
        if (self.amounts[self.sizes <= self.room] % 1 == 0).all():
            states = min(states, float(statuses.sum()) * (self.capacity + 1) / 2)
        edges = float(counts.sum()) / 2 + 1
        return Work(states * edges * 6e-8, states * (150 + 30 * edges), states)

    def work(self, question: Question, budget: float) -> Work:
        n = self.outcomes.n
        base = self.predicted(n if question == "soft" else self.outcomes.most_probes(budget))
        if question == "hard" and self.outcomes.most_probes(budget) >= n:
            base = self.predicted(n - 1)
        return Work(base.seconds * (1 + passes(question) / 12), base.bytes, base.states)

    def release(self) -> None:
        self._kept = None

    def _graph(self, statuses: States, room: int, budget: float | None) -> _Graph:
        """`budget` is what is left for probing, or None to place without probing."""
        counts = self.outcomes.counts
        costs, left = in_units(self.outcomes.costs, 0.0 if budget is None else budget)
        if budget is None:
            costs = np.ones_like(costs)
        elif ceiling(budget) >= self.outcomes.costs.sum():
            costs, left = np.zeros_like(costs), 0
        return _Graph(
            *_explore(statuses, room, left, counts, strides_of(counts + 2), self.sizes, costs)
        )

    def _sweep(self, graph: _Graph, price: float) -> tuple[Floats, Floats, Ints]:
        outcomes = self.outcomes
        rewards, spends, best = _sweep(
            graph.order, graph.move_starts, graph.moves, graph.edge_starts, graph.edges,
            outcomes.probs, outcomes.costs, self.profits, price,
        )  # fmt: skip
        return rewards[graph.roots], spends[graph.roots], best[graph.roots]

    def solve(self, price: float, budget: float) -> Point:
        graph = self._kept[1] if self._kept and self._kept[0] == budget else None
        if graph is None:
            graph = self._graph(self.outcomes.unprobed(), self.room, budget)
            self._kept = (budget, graph) if budget == math.inf else self._kept
        rewards, spends, _ = self._sweep(graph, price)
        return Point(float(rewards[0]), float(spends[0]))

    def rewards(self, states: States) -> Floats:
        """The best expected profit of placing, with no further probe."""
        return self._sweep(self._graph(states, self.room, None), 0.0)[0]

    def sets(self, budget: float) -> SetValues:
        # All states go in one batch, since they share most of their futures.
        return Layers(self.outcomes, Objective(self.rewards, 1e-12), batch=1 << 40).sets(budget)

    def move(
        self, status: States, used: list[float], price: float, budget: float | None
    ) -> tuple[int, bool]:
        """The best item to act on, or STOP, and whether to place it. `used` lists placed sizes."""
        room = self.room - int(in_units(np.array(used, dtype=float), self.capacity)[0].sum())
        if room < 0:
            return STOP, False
        best = int(self._sweep(self._graph(status[None, :], room, budget), price)[2][0])
        return (STOP, False) if best == STOP else (best // 2, bool(best % 2))


@kernel
def _grown(array: Ints, needed: int) -> Ints:
    if needed <= len(array):
        return array
    larger = np.empty(2 * needed, np.int64)
    for at in range(len(array)):
        larger[at] = array[at]
    return larger


@kernel
def _encode(status: Ints, room: int, counts: Ints, strides: Ints, sizes: Ints) -> int:
    """A probed item that no longer fits counts as gone."""
    code = 0
    for item in range(len(counts)):
        digit = status[item]
        if digit < counts[item] and sizes[item, digit] > room:
            digit = counts[item] + 1
        code += digit * strides[item]
    return code


@kernel
def _explore(
    statuses: States, room: int, left: int, counts: Ints, strides: Ints, sizes: Ints, costs: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints]:
    n = len(counts)
    known = {(-1, -1, -1): -1}
    states = [(0, 0, 0)][:0]
    roots, status = np.empty(len(statuses), np.int64), np.empty(n, np.int64)
    for root in range(len(statuses)):
        for item in range(n):
            status[item] = statuses[root, item]
        key = (_encode(status, room, counts, strides, sizes), room, left)
        if key not in known:
            known[key] = len(states)
            states.append(key)
        roots[root] = known[key]

    progress, move_starts = np.empty(64, np.int64), np.zeros(64, np.int64)
    moves, edge_starts, edges = (
        np.empty(64, np.int64),
        np.zeros(64, np.int64),
        np.empty(64, np.int64),
    )
    state = move_count = edge_count = 0
    while state < len(states):
        code, room, left = states[state]
        progress, move_starts = _grown(progress, state + 1), _grown(move_starts, state + 2)
        moves = _grown(moves, move_count + 2 * n)
        edge_starts = _grown(edge_starts, move_count + 2 * n + 1)
        edges = _grown(edges, edge_count + 2 * n * sizes.shape[1])
        progress[state] = 0
        for item in range(n):
            status[item] = code // strides[item] % (counts[item] + 2)
            progress[state] += 2 if status[item] > counts[item] else status[item] < counts[item]
        for placing in (1, 0):
            for item in range(n):
                digit, count = status[item], counts[item]
                if digit > count or (digit == count and sizes[item, 0] > room):
                    continue
                if not placing and (digit < count or count == 1 or costs[item] > left):
                    continue
                for outcome in range(count) if digit == count else range(digit, digit + 1):
                    status[item] = count + 1 if placing else outcome
                    rest = room - sizes[item, outcome] if placing else room
                    edges[edge_count] = _OVERFLOW
                    if rest >= 0:
                        after = left if placing else left - costs[item]
                        key = (_encode(status, rest, counts, strides, sizes), rest, after)
                        edges[edge_count] = known.setdefault(key, len(states))
                        if edges[edge_count] == len(states):
                            states.append(key)
                    edge_count += 1
                status[item] = digit
                moves[move_count] = 2 * item + placing
                move_count += 1
                edge_starts[move_count] = edge_count
        state += 1
        move_starts[state] = move_count
    order, filled = np.empty(state, np.int64), 0
    for level in range(2 * n, -1, -1):
        for other in range(state):
            if progress[other] == level:
                order[filled] = other
                filled += 1
    return roots, order, move_starts, moves, edge_starts, edges


@kernel
def _sweep(
    order: Ints, move_starts: Ints, moves: Ints, edge_starts: Ints, edges: Ints, probs: Floats,
    costs: Floats, profits: Floats, price: float,
) -> tuple[Floats, Floats, Ints]:  # fmt: skip
    rewards, spends, chosen = np.zeros(len(order)), np.zeros(len(order)), np.full(len(order), STOP)
    for state in order:
        best = 0.0
        for move in range(move_starts[state], move_starts[state + 1]):
            item, placing = moves[move] // 2, moves[move] % 2
            first, branches = edge_starts[move], edge_starts[move + 1] - edge_starts[move]
            reward, spend = 0.0, 0.0 if placing else costs[item]
            for outcome in range(branches):
                child, p = edges[first + outcome], probs[item, outcome] if branches > 1 else 1.0
                if child != _OVERFLOW:
                    reward += p * (rewards[child] + placing * profits[item])
                    spend += p * spends[child]
            if reward - price * spend > best + TIE * best:
                best = reward - price * spend
                rewards[state], spends[state], chosen[state] = reward, spend, moves[move]
    return rewards, spends, chosen
