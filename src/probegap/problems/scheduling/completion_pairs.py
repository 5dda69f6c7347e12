"""What probing gains in completion time, one pair of jobs at a time, and the bound that follows.

Seen from one pair, any policy is a randomised policy for those two jobs alone, since everything
else that it observes is independent of them. Let pair (i, j) pay μᵢⱼ to probe i. Then

    gain ≤ Σ over pairs of (the pair's best gain net of its payments) + max Σᵢ zᵢ Σⱼ μᵢⱼ

over chances of probing z within the budget. Any prices give a proof; a primal-dual descent only
looks for good ones.
"""

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, Ints
from probegap.optimize.shares import best_shares
from probegap.runtime import clock
from probegap.runtime.kernels import inlined, kernel, light

LARGEST_TABLE = 3e7
MOST_STEPS = 400
DESCENT_CELLS = 6e8  # About four seconds.
FULL_DESCENT_LIMIT = 30.0  # Under a lower time limit, it takes fewer steps.


def pair_terms(lengths: Floats, weights: Floats, outcomes: Outcomes) -> tuple[Floats, Floats]:
    """Entry [i, j]: the gain in that pair from probing i alone, and from probing both."""
    return _pair_terms(lengths, weights, outcomes.counts, outcomes.probs)


def gain_terms(lengths: Floats, weights: Floats, outcomes: Outcomes) -> tuple[Floats, Floats]:
    """Each job's gain as the first probe, and in entry [i, x, j] how i's outcome x changes j's."""
    alone = pair_terms(lengths, weights, outcomes)[0]
    shift = _follow_ups(lengths, weights, outcomes.counts, outcomes.probs) - alone.T[:, :, None]
    shift[np.diag_indices(outcomes.n)] = 0.0
    return alone.sum(axis=1), np.ascontiguousarray(shift.transpose(0, 2, 1))


def pair_price_bound(lengths: Floats, weights: Floats, outcomes: Outcomes, budget: float) -> float:
    """An upper bound on what any policy gains over probing nothing."""
    costs, probs, counts = outcomes.costs, outcomes.probs, outcomes.counts
    alone, both = pair_terms(lengths, weights, outcomes)
    # At the whole gain of the pair for each probe, no pair makes a profit.
    totals = both.sum(axis=1)
    shares = best_shares(totals, costs, budget)
    best, cells = float(totals @ shares), outcomes.n * probs.size
    if cells > LARGEST_TABLE or best == 0:
        return best
    follow_ups = _follow_ups(lengths, weights, counts, probs)
    prices, scale = (alone + both) / 2, np.maximum(totals, totals.max() * 1e-12)
    affordable = DESCENT_CELLS * min(1.0, clock.current().limit / FULL_DESCENT_LIMIT)
    for step in range(int(min(MOST_STEPS, affordable / cells))):
        clock.current().check()
        rate = 0.5 * 0.985**step
        profit, totals = _respond(prices, alone, both, follow_ups, probs, shares, rate)
        best = min(best, profit + float(totals @ best_shares(totals, costs, budget)))
        shares = _move_shares(shares, 4 * totals / scale, 4 * costs / scale, costs, budget)
    return best


def _move_shares(
    shares: Floats, pull: Floats, drag: Floats, costs: Floats, budget: float
) -> Floats:
    """A step towards the jobs whose probes earn most, at the price that keeps the budget."""
    low, high = 0.0, float(((shares + pull)[costs > 0] / drag[costs > 0]).max(initial=0.0))
    for _ in range(30):
        middle = (low + high) / 2
        over = np.clip(shares + pull - middle * drag, 0, 1) @ costs > budget
        low, high = (middle, high) if over else (low, middle)
    return np.clip(shares + pull - high * drag, 0, 1)


@light(1_000)
def _pair_terms(
    lengths: Floats, weights: Floats, counts: Ints, probs: Floats
) -> tuple[Floats, Floats]:
    n = len(counts)
    alone, both = np.zeros((n, n)), np.zeros((n, n))
    for i in range(n):
        for j in range(n):
            if i == j:
                continue
            other = weights[i] * lengths[j, counts[j]]
            unprobed = min(weights[j] * lengths[i, counts[i]], other)
            # Both supports are sorted, so one merge gives the mean of the minimum.
            passed, below_mean, above_chance = 0, 0.0, 1.0
            for x in range(counts[i]):
                own = weights[j] * lengths[i, x]
                alone[i, j] += probs[i, x] * (unprobed - min(own, other))
                while passed < counts[j] and weights[i] * lengths[j, passed] <= own:
                    below_mean += probs[j, passed] * weights[i] * lengths[j, passed]
                    passed += 1
                    above_chance = _tail(probs, j, passed, counts[j], above_chance)
                if i < j:
                    both[i, j] += probs[i, x] * (unprobed - below_mean - above_chance * own)
            if i < j:
                both[j, i] = both[i, j] = max(both[i, j], 0.0)
    return alone, both


@inlined
def _tail(probs: Floats, item: int, passed: int, count: int, before: float) -> float:
    """The chance of the outcomes from `passed` on. A small one is summed afresh, not subtracted."""
    tail = before - probs[item, passed - 1]
    if tail > 0.5 * before:
        return tail
    tail = 0.0
    for outcome in range(passed, count):
        tail += probs[item, outcome]
    return tail


@kernel
def _follow_ups(lengths: Floats, weights: Floats, counts: Ints, probs: Floats) -> Floats:
    """Entry [i, j, x]: the gain in the pair from probing j, once i has shown outcome x."""
    gains = np.zeros((len(counts), len(counts), probs.shape[1]))
    for i in range(len(counts)):
        for j in range(len(counts)):
            for x in range(counts[i]):
                own = weights[j] * lengths[i, x]
                gain = min(own, weights[i] * lengths[j, counts[j]])
                for y in range(counts[j]):
                    gain -= probs[j, y] * min(own, weights[i] * lengths[j, y])
                gains[i, j, x] = gain
    return gains


@kernel
def _respond(
    prices: Floats, alone: Floats, both: Floats, follow_ups: Floats, probs: Floats, shares: Floats,
    rate: float,
) -> tuple[float, Floats]:  # fmt: skip
    """The pairs' total profit and each job's total price; then raise what was over-demanded."""
    n = len(shares)
    profit, totals = 0.0, np.zeros(n)
    for tile in range(0, n, 32):  # Tiles keep the transposed reads in cache.
        for j in range(tile + 1, n):
            for i in range(tile, min(j, tile + 32)):
                if both[j, i] == 0:
                    continue
                best = use_i = use_j = 0.0
                for a, b in ((i, j), (j, i)):
                    gain, follows = alone[a, b] - prices[a, b], 0.0
                    for x in range(probs.shape[1]):
                        margin = follow_ups[a, b, x] - prices[b, a]
                        gain += probs[a, x] * max(margin, 0.0)
                        follows += probs[a, x] * (margin > 0)
                    if gain > best:
                        best = gain
                        use_i, use_j = (1.0, follows) if a == i else (follows, 1.0)
                profit += best
                totals[i] += prices[i, j]
                totals[j] += prices[j, i]
                step = rate * both[j, i]
                prices[i, j] = max(0.0, prices[i, j] + step * (use_i - shares[i]))
                prices[j, i] = max(0.0, prices[j, i] + step * (use_j - shares[j]))
    return profit, totals
