"""A proven bound on the hard optimum of probing and placing.

Let item i be placed unseen any number of times, as a fresh copy, for a toll μᵢ. Let a copy whose
size is known to be its outcome o be had too, for a toll νᵢₒ and one of the budget's probes. A state
is then only the room and the number of probes left. A real policy can be copied there, and pays
each item's toll at most once: μᵢ if it does not probe the item, and Σ pₒνᵢₒ on average if it does.
So with μᵢ = max(0, Σ pₒνᵢₒ − λ·costᵢ), refunding Σ μᵢ + λ·C covers all that it pays.

The bound is convex in ν and λ, and we lower it by subgradient steps. Sizes are rounded down.
"""

from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, Ints
from probegap.model.rules import Rules, with_slack
from probegap.optimize.precision import CERTIFIED
from probegap.optimize.shares import best_shares
from probegap.problems.knapsack.size_grid import SizeGrid
from probegap.runtime import clock, cost
from probegap.runtime.kernels import kernel

ROUGH_ROOM, ROOM_PER_ITEM = 256, 50
MOST_COUNTED_PROBES = 8  # With more, their number in one run hardly binds.
FEWEST_STEPS, STEPS_PER_ITEM, MOST_STEPS = 40, 20, 300
# The first step is this share of each item's profit, over the number of items. The last is shorter.
FIRST_STEP, SHORTENING = 1.2, 20
AVERAGED_SHARE, MOMENTUM = 0.2, 0.8


@dataclass(frozen=True)
class _Relaxation:
    outcomes: Outcomes
    profits: Floats
    rules: Rules
    probes: int  # Or −1, if they are not counted.
    sizes: Ints
    room: int

    def solved(self, known: Floats, price: float) -> tuple[float, Floats, float]:
        """The bound at these tolls ν and this λ, and its slopes in them."""
        probs, costs = self.outcomes.probs, self.outcomes.costs
        # A copy that takes no room could be placed for ever, so it must earn nothing.
        known = np.maximum(known, self.profits[:, None] * (self.sizes == 0))
        unseen = (probs * known).sum(axis=1) - (price + self.rules.price) * costs
        unseen = np.maximum(unseen, self.profits * ~(self.sizes * probs).any(axis=1))
        value, uses = _best_moves(
            self.outcomes.counts, probs, self.sizes, self.profits, known, unseen, self.room,
            self.probes,
        )  # fmt: skip
        spare = (1 - uses[:, -1]) * (unseen > 0)
        slopes = probs * spare[:, None] - uses[:, :-1]
        bound = value + unseen.sum() + price * self.rules.budget
        return bound, slopes, self.rules.budget - float((costs * spare).sum())


def _start(
    outcomes: Outcomes, sizes: Floats, profits: Floats, capacity: float, rules: Rules
) -> tuple[Floats, float]:
    """The best tolls and λ if room were had at a price, with no limit in any one run."""
    probs, costs, sizes = outcomes.probs, outcomes.costs, np.minimum(sizes, capacity)
    means = (sizes * probs).sum(axis=1)

    def at(rent: float) -> tuple[float, Floats, float]:
        known = np.maximum(profits[:, None] - rent * sizes, 0.0)
        blind = np.maximum(profits - rent * means, 0.0)
        gains = (probs * known).sum(axis=1) - blind - rules.fees
        shares = best_shares(gains, costs, rules.budget)
        price = max(
            0.0, float((gains / np.where(costs > 0, costs, np.inf))[shares < 1].max(initial=0.0))
        )
        known += np.maximum(price * costs - gains, 0.0)[:, None] * (blind > 0)[:, None]
        return rent * capacity + blind.sum() + (gains * shares).sum(), known, price

    rents = np.quantile(
        np.append(0.0, profits[means > 0] / means[means > 0]), np.linspace(0, 1, 50)
    )
    return min(map(at, rents), key=lambda found: found[0])[1:]


def _lowest(
    relaxation: _Relaxation, known: Floats, price: float, steps: int
) -> tuple[Floats, float]:
    """Good tolls and a good λ, starting from these."""
    probs, costs, profits = relaxation.outcomes.probs, relaxation.outcomes.costs, relaxation.profits
    scale = profits.mean() / (costs.mean() or 1.0)
    point, reach = np.append(known, price), np.append(np.repeat(profits, known.shape[1]), scale / 3)
    typical = np.append(probs, costs.mean() * (1 + relaxation.rules.budget**0.5))
    trend, total, averaged = np.zeros(len(point)), np.zeros(len(point)), int(AVERAGED_SHARE * steps)
    for step, length in enumerate(
        np.geomspace(1, 1 / SHORTENING, steps) * FIRST_STEP / (5 + len(costs))
    ):
        clock.current().check()
        _, slopes, slope = relaxation.solved(point[:-1].reshape(known.shape), point[-1])
        trend += (1 - MOMENTUM) * (np.append(slopes, slope) / np.maximum(typical, 1e-12) - trend)
        point = np.maximum(point - length * reach * np.clip(trend, -3, 3), 0.0)
        total += point * (step >= steps - averaged) / averaged
    return total[:-1].reshape(known.shape), float(total[-1])


def tolled_bound(
    outcomes: Outcomes,
    sizes: Floats,
    profits: Floats,
    capacity: float,
    rules: Rules,
    seconds: float,
) -> float | None:
    """On the profit, net of the price. None if there is too little time."""
    depth = outcomes.most_probes(rules.budget)
    probes = depth if depth <= MOST_COUNTED_PROBES else -1
    level = max(1, probes + 1) * cost.seconds(ordered_move=3 * float(outcomes.counts.sum()))
    each = ROUGH_ROOM * level + cost.seconds(penalty_step=1, numpy_digit=sizes.size)
    if 2 * FEWEST_STEPS * each > seconds:
        return None

    def on_a_grid(room: int, shift: float) -> _Relaxation:
        grid = SizeGrid.of(sizes, capacity, room)
        if grid.exact:
            return _Relaxation(outcomes, profits, rules, probes, grid.units(sizes), grid.room)
        units = np.minimum(sizes, 2 * with_slack(capacity)) / grid.unit * (1 - CERTIFIED) + shift
        return _Relaxation(outcomes, profits, rules, probes, units.astype(np.int64), grid.room)

    most = min(MOST_STEPS, STEPS_PER_ITEM * outcomes.n)
    room = cost.how_many(
        0.8 * seconds / most, level, ROUGH_ROOM, max(ROUGH_ROOM, ROOM_PER_ITEM * outcomes.n)
    )
    steps = cost.how_many(0.8 * seconds, each + (room - ROUGH_ROOM) * level, FEWEST_STEPS, most)
    start = _start(outcomes, sizes, profits, capacity, rules)
    tolls = _lowest(on_a_grid(room, 0.5), *start, steps)  # Only to steer, so to the nearest.
    fine = on_a_grid(cost.how_many(0.2 * seconds, level, room, 16 * room), 0.0)
    return fine.solved(*tolls)[0] * (1 + CERTIFIED / 100)


@kernel
def _best_moves(
    counts: Ints, probs: Floats, sizes: Ints, profits: Floats, known: Floats, unseen: Floats,
    room: int, probes: int,
) -> tuple[float, Floats]:  # fmt: skip
    """The best net profit, and by item how often each outcome is bought, and last a blind copy."""
    n, width = sizes.shape
    layers, spent = max(1, probes + 1), 1 if probes >= 0 else 0
    values = np.zeros((layers, room + 1))
    items, moves = np.full(values.shape, -1), np.full(values.shape, -1)
    moving = (probs * (sizes > 0)).sum(axis=1)
    for layer in range(layers):
        own = values[layer]
        for left in range(room + 1):
            best, pick, way = 0.0, -1, width
            for item in range(n):
                blind = -unseen[item]
                for outcome in range(counts[item]):
                    size = sizes[item, outcome]
                    if size > left:
                        break
                    # With a size of 0 the state repeats. own[left] is still 0, and we divide below.
                    blind += probs[item, outcome] * (profits[item] + own[left - size])
                    bought = (
                        profits[item] - known[item, outcome] + values[layer - spent, left - size]
                    )
                    if bought > best and size > 0 and layer >= spent:
                        best, pick, way = bought, item, outcome
                if moving[item] > 0 and blind > best * moving[item]:
                    best, pick, way = blind / moving[item], item, width
            own[left], items[layer, left], moves[layer, left] = best, pick, way
    masses, uses = np.zeros(values.shape), np.zeros((n, width + 1))
    masses[-1, -1] = 1.0
    for layer in range(layers - 1, -1, -1):
        for left in range(room, -1, -1):
            mass, item, move = masses[layer, left], items[layer, left], moves[layer, left]
            if item >= 0 and move < width:
                uses[item, move] += mass
                masses[layer - spent, left - sizes[item, move]] += mass
            elif item >= 0:
                uses[item, move] += mass / moving[item]
                for outcome in range(counts[item]):
                    if 0 < sizes[item, outcome] <= left:
                        after = left - sizes[item, outcome]
                        masses[layer, after] += mass * probs[item, outcome] / moving[item]
    return values[-1, -1], uses
