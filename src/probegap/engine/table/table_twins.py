"""The loops of `table_kernels.py` as whole-array passes, for tables too small to compile for."""

from functools import lru_cache

import numpy as np

from probegap.engine.outcomes import STOP, TIE, Outcomes, strides_of
from probegap.engine.table import table_kernels
from probegap.model.arrays import Floats, Ints, States
from probegap.runtime.kernels import twin_of


@twin_of(table_kernels.decode)
def _decode(counts: Ints, start: int, stop: int) -> States:
    strides = strides_of(counts + 1)[: len(counts)]
    return (np.arange(start, stop)[:, None] // strides % (counts + 1)).astype(np.int32)


@twin_of(table_kernels.opened_items)
def _opened_items(middle: States, counts: Ints, leading: int) -> Ints:
    opened = np.full(len(middle), -1)
    for place, digits in enumerate(middle.T):
        opened[digits > 0] = -1
        opened[digits == counts[leading + place]] = leading + place
    return opened


@twin_of(table_kernels.average_item)
def _average_item(rewards: Floats, probs: Floats) -> Floats:
    result = np.zeros((2, len(rewards), rewards.shape[2]))
    result[0] = rewards[:, -1]
    for outcome in range(rewards.shape[1] - 1):
        result[1] += probs[outcome] * rewards[:, outcome]
    return result


def _probing(children: Floats, probs: Floats, fees: Floats, fee_last: bool) -> Floats:
    """The first two go by outcome. The kernels charge a two-point item last, and others first."""
    if fee_last:
        return np.asarray(probs[0] * children[0] + probs[1] * children[1] - fees)
    total = -fees
    for chances, values in zip(probs, children, strict=False):
        total = total + chances * values
    return total


@lru_cache(maxsize=8)
def _passes(counts: tuple[int, ...], unrolled: bool) -> list[tuple[Ints, Ints, Ints, bool]]:
    """Probes that can be weighed at once: their states, items and children, and their formula.

    The states with fewer unprobed items come first.
    """
    own, found = np.array(counts), []
    strides, is_open = strides_of(own + 1), _decode(own, 0, int(np.prod(own + 1))) == own
    fee_last = (own == 2) & (unrolled | (np.arange(len(own)) < len(own) - 1))
    depths = is_open.sum(axis=1)
    for depth in range(1, len(own) + 1):
        layer = np.flatnonzero(depths == depth)
        for count, formula in sorted(set(zip(counts, fee_last.tolist(), strict=True))):
            places, items = np.nonzero(is_open[layer] & (own == count) & (fee_last == formula))
            children = layer[places] - np.arange(count, 0, -1)[:, None] * strides[items]
            found.append((layer[places], items, children, formula))
    return found


@twin_of(table_kernels.solve_block)
def _solve_block(
    table: Floats, start: int, digits: States, left: float, price: float,
    counts: Ints, probs: Floats, costs: Floats, strides: Ints,
    leaf_opens: Ints, leaf_costs: Floats, costs_in_leaf: Floats, sums: Floats,
) -> None:  # fmt: skip
    size, leading, fees = len(costs_in_leaf) * len(leaf_opens), len(digits), price * costs
    block = table[start : start + size]
    for item in np.flatnonzero((digits == counts[:leading]) & (costs[:leading] <= left)):
        firsts = start - np.arange(counts[item], 0, -1) * strides[item]
        children = np.array([table[first : first + size] for first in firsts])
        np.maximum(block, _probing(children, probs[item], fees[item], counts[item] == 2), out=block)
    if left < np.inf:
        block[(costs_in_leaf > (left - leaf_costs)[:, None]).ravel()] = -np.inf
    chances, fees = np.ascontiguousarray(probs[leading:].T), fees[leading:]
    unrolled = bool(len(costs_in_leaf) > counts[-1] + 1)
    for states, items, later, fee_last in _passes(tuple(counts[leading:].tolist()), unrolled):
        probes = _probing(block.take(later), chances.take(items, 1), fees.take(items), fee_last)
        np.maximum.at(block, states, probes)


@twin_of(table_kernels.best_moves)
def _best_moves(
    table: Floats, states: States, stop: Floats, limit: float, price: float,
    counts: Ints, probs: Floats, costs: Floats, strides: Ints,
) -> Ints:  # fmt: skip
    is_open = states == counts
    if limit < np.inf:
        steps = np.hstack([np.full((len(states), 1), limit), np.where(is_open, 0.0, costs)])
        is_open &= costs <= np.subtract.accumulate(steps, axis=1)[:, -1:]
    firsts, probes = (states @ strides)[:, None] - counts * strides, -price * costs
    for outcome, chances in enumerate(probs.T):
        values = table.take(firsts + outcome * strides, mode="clip")
        probes = np.where(outcome < counts, probes + chances * values, probes)
    probes = np.where(is_open, probes, -np.inf).T
    bars, bar = probes + TIE * np.abs(probes), stop + TIE * np.abs(stop)
    actions = np.full(len(states), STOP)
    for item in is_open.any(axis=0).nonzero()[0]:
        better = probes[item] > bar
        actions[better], bar = item, np.where(better, bars[item], bar)
    return actions


@twin_of(table_kernels.follow)
def _follow(
    table: Floats, stop: Floats, price: float,
    counts: Ints, probs: Floats, costs: Floats, strides: Ints,
) -> tuple[Floats, Ints, Floats]:  # fmt: skip
    outcomes, earned, spent = Outcomes(counts, probs, costs), [], []
    states, mass = outcomes.unprobed(), np.ones(1)
    while len(mass):
        own = stop[states @ strides]
        moves = _best_moves(table, states, own, np.inf, price, counts, probs, costs, strides)
        earned.append((mass * own)[moves == STOP])
        states, mass, spend = outcomes.branched(states, mass, moves)[2:]
        spent.append(spend)
    return np.concatenate(earned), np.array([len(own) for own in earned]), np.array(spent)
