"""The deterministic k-median problem, for many sets of clients at once."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.kernels import kernel
from probegap.model.arrays import Floats, Ints
from probegap.problems.base import ONE_STATE_SECONDS
from probegap.problems.programs import Program

LARGEST_MIP = 20_000


@dataclass(frozen=True)
class Method:
    """`solve(distances, clients, candidates, k)` gives each row's cost and chosen candidates."""

    solve: Callable[[Floats, Ints, Ints, int], tuple[Floats, Ints]]
    seconds: float
    approximation: str = ""


def methods(clients: int, candidates: int, k: int) -> list[Method]:
    cells, k = max(1, clients * candidates), min(k, candidates)
    prefixes = float(min(math.comb(candidates + 1, k), 10**30))
    exact = [Method(_every_choice, 2e-9 * cells + prefixes * (3e-9 + 6e-10 * clients))]
    if cells <= LARGEST_MIP:
        exact.append(Method(_with_mip, 0.01 + 3e-4 * cells))
    swaps = Method(local_search, 6e-9 * cells * (k + 3), "local search by swapping centres")
    return [*sorted(exact, key=lambda method: method.seconds), swaps]


def affordable(choices: list[Method]) -> Method:
    """The best method for a single set of clients."""
    return next((m for m in choices if m.seconds <= ONE_STATE_SECONDS), choices[-1])


def program(distances: Floats, k: int) -> tuple[Program, Ints, Ints]:
    """The usual formulation with outliers, and its columns for open centres and for outliers."""
    clients, candidates = distances.shape
    model = Program(np.concatenate([distances.ravel(), np.zeros(candidates + clients)]))
    served = np.arange(distances.size).reshape(distances.shape)
    opened = distances.size + np.arange(candidates)
    outliers = opened[-1] + 1 + np.arange(clients)
    model.require(np.column_stack([served, outliers]), 1.0, 1.0)
    model.require(np.column_stack([np.tile(opened, clients), served.ravel()]), [1.0, -1.0], 0.0)
    model.require(opened, -1.0, -float(k))
    return model, opened, outliers


def _with_mip(distances: Floats, clients: Ints, candidates: Ints, k: int) -> tuple[Floats, Ints]:
    costs, chosen = np.empty(len(clients)), np.empty((len(clients), k), np.int64)
    for row in range(len(clients)):
        reach = distances[np.ix_(clients[row], candidates[row])]
        model, opened, outliers = program(reach, k)
        model.upper[outliers] = 0.0
        chosen[row] = np.argsort(-model.solve_whole(opened)[opened], kind="stable")[:k]
        costs[row] = reach[:, chosen[row]].min(axis=1).sum()
    return costs, chosen


@kernel
def _gather(distances: Floats, clients: Ints, candidates: Ints, reach: Floats) -> None:
    for candidate in range(len(candidates)):
        for client in range(len(clients)):
            reach[candidate, client] = distances[candidates[candidate], clients[client]]


@kernel
def _every_choice(
    distances: Floats, clients: Ints, candidates: Ints, k: int
) -> tuple[Floats, Ints]:
    n, m = clients.shape[1], candidates.shape[1]
    costs, chosen = np.full(len(clients), np.inf), np.empty((len(clients), k), np.int64)
    reach, nearest, picks = np.empty((m, n)), np.full((k, n), np.inf), np.empty(k, np.int64)
    for row in range(len(clients)):
        _gather(distances, clients[row], candidates[row], reach)
        depth, picks[0] = 0, 0
        while depth >= 0:
            if depth == k - 1:
                for last in range(picks[depth], m):
                    cost = 0.0
                    for client in range(n):
                        cost += min(nearest[depth, client], reach[last, client])
                    if cost < costs[row]:
                        costs[row], picks[depth] = cost, last
                        for place in range(k):
                            chosen[row, place] = picks[place]
            elif picks[depth] <= m - k + depth:
                for client in range(n):
                    own = reach[picks[depth], client]
                    nearest[depth + 1, client] = min(nearest[depth, client], own)
                picks[depth + 1] = picks[depth] + 1
                depth += 1
                continue
            depth -= 1
            if depth >= 0:
                picks[depth] += 1
    return costs, chosen


@kernel
def _two_nearest(reach: Floats, centres: Ints, first: Floats, second: Floats, owner: Ints) -> float:
    first[:], second[:] = np.inf, np.inf
    for place, centre in enumerate(centres):
        for client in range(len(first)):
            own = reach[centre, client]
            if own < first[client]:
                second[client], first[client], owner[client] = first[client], own, place
            elif own < second[client]:
                second[client] = own
    return first.sum()


@kernel
def local_search(distances: Floats, clients: Ints, candidates: Ints, k: int) -> tuple[Floats, Ints]:
    """Open centres greedily, then swap one at a time while that helps."""
    n, m = clients.shape[1], candidates.shape[1]
    costs, chosen = np.empty(len(clients)), np.empty((len(clients), k), np.int64)
    reach, losses = np.empty((m, n)), np.empty(k)
    first, second, owner = np.empty(n), np.empty(n), np.empty(n, np.int64)
    for row in range(len(clients)):
        _gather(distances, clients[row], candidates[row], reach)
        first[:] = np.inf
        is_open = np.zeros(m, np.bool_)
        for place in range(k):
            least = np.inf
            for candidate in range(m):
                cost = 0.0
                for client in range(n):
                    cost += min(first[client], reach[candidate, client])
                if cost < least and not is_open[candidate]:
                    least, chosen[row, place] = cost, candidate
            is_open[chosen[row, place]] = True
            for client in range(n):
                first[client] = min(first[client], reach[chosen[row, place], client])
        costs[row] = _two_nearest(reach, chosen[row], first, second, owner)
        candidate = unchanged = 0
        while unchanged < m:
            losses[:], kept = 0.0, 0.0
            for client in range(n):
                own = reach[candidate, client]
                kept += min(own, first[client])
                losses[owner[client]] += min(own, second[client]) - min(own, first[client])
            unchanged += 1
            if kept + losses.min() < costs[row] * (1 - 1e-12):
                chosen[row, losses.argmin()], unchanged = candidate, 0
                costs[row] = _two_nearest(reach, chosen[row], first, second, owner)
            candidate = (candidate + 1) % m
    return costs, chosen
