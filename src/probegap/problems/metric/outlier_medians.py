"""Section 4's outlier LP, and its rounding to outliers of cost 5C and distance 5 LP.

The paper cites the rounding of Charikar, Khuller, Mount and Narasimhan. Outliers become penalties
of cost × LP / 4C, and a 4-approximation for k-median with penalties then guarantees

    distance + 4 × penalties ≤ 4 × (LP + LP/4)

from which both bounds follow. We use the same penalties, but not that 4-approximation. In its
place, a primal-dual algorithm solves facility location with penalties, a search on the price of a
centre brings the count near k, and swaps finish. That has no proof, so the two bounds are checked
on every run, and a MIP stands in where one is missed.
"""

from dataclasses import dataclass

import numpy as np

from probegap.engine import clock
from probegap.engine.kernels import kernel
from probegap.engine.outcomes import with_slack
from probegap.model.arrays import Floats, Ints
from probegap.problems.abilities import Rounding
from probegap.problems.metric import medians

FACTOR = 5
PRICE_STEPS = 40


@dataclass(frozen=True)
class OutlierMedians:
    distances: Floats  # By item and candidate.
    costs: Floats
    k: int
    budget: float

    def lp_value(self) -> float:
        program, _, outliers = medians.program(self.distances, self.k)
        program.limit(outliers, self.costs, self.budget)
        return program.solve().bound

    def rounding(self) -> Rounding:
        lp_value = self.lp_value()
        # An LP value of 0 still needs penalties that rank the items by cost.
        negligible = 1e-9 * float(self.distances[self.distances > 0].min(initial=1.0))
        rate = max(lp_value, negligible) / (4 * self.budget) if self.budget else np.inf
        penalties = np.where(self.costs > 0, rate, 0.0) * self.costs
        centres = self._centres(penalties)
        reach = self.distances[:, centres].min(axis=1)
        probed = reach > 4 * penalties
        found = Rounding(probed, lp_value, centres=tuple(centres.tolist()))
        too_dear = self.costs[probed].sum() > with_slack(FACTOR * self.budget)
        if not too_dear and reach[~probed].sum() <= FACTOR * lp_value * (1 + 1e-9) + negligible:
            return found
        program, opened, outliers = medians.program(self.distances, self.k)
        program.limit(outliers, self.costs, FACTOR * self.budget)
        x = program.solve_whole(np.append(opened, outliers))
        centres = np.argsort(-x[opened], kind="stable")[: self.k]
        fallback = f"the rounding missed {'5C' if too_dear else '5 LP'}, so a MIP at 5C stands in"
        return Rounding(x[outliers] > 0.5, lp_value, fallback, tuple(centres.tolist()), found)

    def _centres(self, penalties: Floats) -> Ints:
        """At most k centres, from the two facility-location solutions on either side of k."""
        by_distance = np.argsort(self.distances, axis=None, kind="stable")

        def opened(price: float) -> Ints:
            clock.current().check()
            return _primal_dual(self.distances, by_distance, penalties, price)

        high = float(np.minimum(self.distances.max(axis=1), penalties).sum()) * 2 + 1e-300
        low = high * 1e-15
        few, many = opened(high), opened(low)
        for _ in range(PRICE_STEPS):
            if len(many) <= self.k or len(few) == self.k:
                break
            middle = float(np.sqrt(low) * np.sqrt(high))
            found = opened(middle)
            if len(found) <= self.k:
                high, few = middle, found
            else:
                low, many = middle, found
        if 0 < len(many) <= self.k:
            return many
        pool = np.union1d(few, many) if len(many) else np.arange(self.distances.shape[1])
        return self._combine(few, pool, 4 * penalties)

    def _combine(self, start: Ints, pool: Ints, caps: Floats) -> Ints:
        """Jain and Vazirani draw k centres from the two solutions at random; this picks them by
        greedy additions and swaps on the capped distances, so that every run gives one answer."""
        capped = np.minimum(self.distances, caps[:, None])
        centres = start.tolist()

        def best_addition(others: list[int]) -> tuple[float, int]:
            nearest = capped[:, others].min(axis=1, initial=np.inf)
            totals = np.minimum(capped[:, pool], nearest[:, None]).sum(axis=0)
            return float(totals.min()), int(pool[totals.argmin()])

        while len(centres) < min(self.k, len(pool)):
            centres.append(best_addition(centres)[1])
        total, improved = capped[:, centres].min(axis=1).sum(), True
        while improved:
            improved = False
            for place in range(len(centres)):
                clock.current().check()
                swapped, centre = best_addition(centres[:place] + centres[place + 1 :])
                if swapped < total * (1 - 1e-9):
                    total, centres[place], improved = swapped, centre, True
        return np.unique(centres)


@kernel
def _primal_dual(distances: Floats, by_distance: Ints, penalties: Floats, price: float) -> Ints:
    """Raise every item's bid together, until it reaches an open centre or its own penalty.

    A centre opens when the bids in excess of distance pay its price. Of the centres that share a
    paying item, only the first to open is kept.
    """
    items, candidates = distances.shape
    bids, active = np.zeros(items), np.ones(items, np.bool_)
    tight = np.zeros(distances.shape, np.bool_)
    paid, payers = np.zeros(candidates), np.zeros(candidates, np.int64)
    is_open, openings = np.zeros(candidates, np.bool_), [0][:0]
    by_penalty = np.argsort(penalties)
    now, edge, timeout, remaining = 0.0, 0, 0, items
    while remaining:
        edge_at = distances.flat[by_distance[edge]] if edge < len(by_distance) else np.inf
        timeout_at = penalties[by_penalty[timeout]] if timeout < items else np.inf
        opens, opens_at = -1, np.inf
        for centre in range(candidates):
            if payers[centre] and not is_open[centre]:
                when = now + max(0.0, price - paid[centre]) / payers[centre]
                if when < opens_at:
                    opens, opens_at = centre, when
        later = min(edge_at, timeout_at, opens_at)
        for centre in range(candidates):
            paid[centre] += payers[centre] * (later - now)
        now, stopping = later, [0][:0]
        if later == opens_at:
            is_open[opens] = True
            openings.append(opens)
            stopping = [item for item in range(items) if tight[item, opens]]
        elif later == edge_at:
            item, centre = by_distance[edge] // candidates, by_distance[edge] % candidates
            edge += 1
            if active[item]:
                tight[item, centre] = True
                payers[centre] += 1
                if is_open[centre]:
                    stopping.append(item)
        else:
            stopping.append(by_penalty[timeout])
            timeout += 1
        for item in stopping:
            if active[item]:
                active[item], bids[item], remaining = False, now, remaining - 1
                for centre in range(candidates):
                    payers[centre] -= tight[item, centre]
    claimed, kept = np.zeros(items, np.bool_), [0][:0]
    for centre in openings:
        paying = bids > distances[:, centre]
        if not (paying & claimed).any():
            claimed |= paying
            kept.append(centre)
    return np.array(kept, np.int64)
