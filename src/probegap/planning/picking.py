"""Which items to probe when the solution is the single best of them.

Probes then work as a portfolio: an item is worth adding if it is good on the rows where the others
are bad. Everything here is in terms of losses, of which lower is better.
"""

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.model.arrays import Floats, Ints, Mask
from probegap.runtime.kernels import in_order, kernel, light, twin_of

MOST_SWAPPED = 6


def portfolio(
    losses: Floats, weights: Floats, best: float, costs: Floats, unprobed: Mask, left: float
) -> Ints:
    """A good affordable set, given the best loss so far. Its strongest member comes first."""
    beyond = unprobed & (costs > left)
    if beyond.any():  # An item that cannot be probed can still be picked.
        best = min(best, float((weights @ losses[:, beyond]).min()))
    best = min(best, float(losses.max()))
    ways = (False, True) if len(np.unique(costs[unprobed & ~beyond])) > 1 else (False,)
    found = [_grown(losses, weights, best, costs, unprobed, left, per_cost) for per_cost in ways]
    chosen = np.flatnonzero(min(found, key=lambda way: way[0])[1])
    return chosen[np.argsort(weights @ np.minimum(losses[:, chosen], best), kind="stable")]


@kernel
def _floors(losses: Floats, best: float, chosen: Mask) -> Floats:
    floors = np.full(len(losses), best)
    for item in np.flatnonzero(chosen):
        floors = np.minimum(floors, losses[:, item])
    return floors


@kernel
def _gains(losses: Floats, weights: Floats, floors: Floats) -> Floats:
    gains = np.zeros(losses.shape[1])
    for row in range(len(losses)):
        for item in range(len(gains)):
            gains[item] += weights[row] * max(floors[row] - losses[row, item], 0.0)
    return gains


@twin_of(_gains)
def _gains_in_arrays(losses: Floats, weights: Floats, floors: Floats) -> Floats:
    return in_order(weights * np.maximum(floors - losses.T, 0.0))


@kernel
def _add_best(
    losses: Floats, weights: Floats, best: float, costs: Floats, unprobed: Mask, left: float,
    per_cost: bool, chosen: Mask,
) -> int:  # fmt: skip
    """Between items that gain nothing on these rows, the one with the best mean is taken."""
    allowed = unprobed & ~chosen & ((costs * chosen).cumsum()[-1] + costs <= left)
    if not allowed.any():
        return STOP
    gains = _gains(losses, weights, _floors(losses, best, chosen))
    if not gains[allowed].any():
        gains = _gains(losses, weights, np.full(len(losses), losses.max()))
    if per_cost:
        gains /= np.maximum(costs, 1e-12 * costs.max())
    item = int(np.where(allowed, gains, -1.0).argmax())
    chosen[item] = True
    return item


@light(200_000)
def _grown(
    losses: Floats, weights: Floats, best: float, costs: Floats, unprobed: Mask, left: float,
    per_cost: bool,
) -> tuple[float, Mask]:  # fmt: skip
    """Greedy growth, and then a swap for each of the first members."""
    chosen, order = np.zeros(len(costs), np.bool_), []
    while True:
        item = _add_best(losses, weights, best, costs, unprobed, left, per_cost, chosen)
        if item == STOP:
            break
        order.append(item)
    for member in order[: min(MOST_SWAPPED, len(order) - 1)]:
        chosen[member] = False
        while _add_best(losses, weights, best, costs, unprobed, left, False, chosen) != STOP:
            pass
    return (weights * _floors(losses, best, chosen)).cumsum()[-1], chosen
