"""The knapsack with random sizes (Appendix C).

With `selection: any` an unprobed item may be placed, and shows its size once it is in. An overflow
ends the process and earns nothing for that item. Stopping then means placing optimally.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.kernels import kernel
from probegap.engine.outcomes import ceiling
from probegap.engine.placing import Placing
from probegap.engine.space import Objective, Space
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.keys import Key, non_negative
from probegap.problems.base import Inner, Payoff, register_problem
from probegap.problems.packing import Packing
from probegap.problems.room_price import room_price_bound

GRID = 1024


@register_problem
class KnapsackSizes(Packing):
    name = "knapsack_sizes"
    item_keys = {"profit": Key(non_negative)}

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.profits = self.item_array("profit")
        self.interleaved = not self.probed_only

    @classmethod
    def check(cls, instance: Instance) -> list[str]:
        if instance.keys["fractional"] and instance.keys["selection"] == "any":
            raise InputError(
                "fractional does not apply to the joint problem; add selection: probed"
            )
        return []

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        capacity = float(np.ceil(np.median(means) * max(2, len(means) / 4)))
        return {"capacity": capacity}, {"profit": rng.integers(1, 10, len(means)).tolist()}

    def profits_and_sizes(self) -> tuple[Floats, Floats]:
        # An unprobed item can be packed safely only if its size is certain.
        counts = self.outcomes.counts[:, None]
        certain = (np.arange(self.values.shape[1]) < counts) | (counts == 1)
        return self.profits[:, None] * certain, self.values

    def realised(self, solution: Any, values: Floats) -> float:
        shares = self.shares_of(solution)
        fits = shares @ values <= ceiling(ceiling(self.capacity))
        return float(shares @ self.profits) if fits else 0.0

    @cached_property
    def placing(self) -> Placing:
        return Placing(self.outcomes, self.values[:, :-1], self.profits, self.capacity, self.groups)

    def spaces(self) -> list[Space]:
        return [self.placing] if self.interleaved else []

    def objective(self) -> Objective:
        if self.interleaved:
            return Objective(self.placing.rewards, self.placing.predicted(0).seconds)
        return super().objective()

    def is_packing(self, probed: Mask | None) -> bool:
        """Whether every size that matters is known, so that placing is plain packing."""
        known = probed is not None and (probed | (self.outcomes.counts == 1)).all()
        return self.probed_only or bool(known)

    def inners(self, probed: Mask | None = None) -> list[Inner]:
        if self.is_packing(probed):
            return super().inners(probed)
        seconds = self.placing.predicted(0).seconds
        in_order = Inner(
            lambda states: np.maximum(*self._ordered_and_packed(states)),
            self.placing_order,
            1e-9 * self._grid[1] * float(self.outcomes.counts.sum()) + self.stop_seconds(),
            "the better of packing the probed items and placing all by density"
            + ("" if self._grid[1] == self.capacity else f", on sizes rounded up to 1/{GRID}"),
        )
        return [Inner(self.placing.rewards, self.placing_order, seconds), in_order]

    def payoffs(self, probed: Mask) -> list[Payoff]:
        payoffs = super().payoffs(probed)
        if not self.is_packing(probed):
            # The outcomes of one set share their futures, so they are solved in one batch.
            shared = self.placing.predicted(0, np.flatnonzero(probed)).seconds
            payoffs[0] = Payoff(self.placing.rewards, probed, 1e-9, setup_seconds=shared)
        return payoffs

    @cached_property
    def _unseen(self) -> tuple[Floats, Floats]:
        """The mean profit and mean room of placing an unprobed item in an empty knapsack."""
        sizes, probs = self.values[:, :-1], self.outcomes.probs
        fits = (probs * (sizes <= ceiling(self.capacity))).sum(axis=1)
        return self.profits * fits, (probs * np.minimum(sizes, self.capacity)).sum(axis=1)

    @cached_property
    def _densities(self) -> Floats:
        profits, sizes = self.offers[0].copy(), self.values.copy()
        unprobed = np.arange(self.n), self.outcomes.counts
        profits[unprobed], sizes[unprobed] = self._unseen
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(profits > 0, profits / sizes, 0.0)

    def _orders(self, states: States) -> Ints:
        return np.argsort(-self._densities[np.arange(self.n), states], axis=1, kind="stable")

    @cached_property
    def _grid(self) -> tuple[Ints, int]:
        sizes = np.minimum(self.values[:, :-1], 2 * self.capacity + 1)
        if self.capacity <= GRID and self.capacity % 1 == 0 and (sizes % 1 == 0).all():
            return sizes.astype(np.int64), int(self.capacity)
        scale = GRID / ceiling(self.capacity) if self.capacity else 0.0
        return np.ceil(sizes * scale if scale else sizes).astype(np.int64), GRID if scale else 0

    def _ordered_and_packed(self, states: States) -> tuple[Floats, Floats]:
        outcomes = self.outcomes
        ordered = _place_in_order(
            states, self._orders(states), *self._grid, outcomes.counts, outcomes.probs, self.profits
        )
        return ordered, self.pack(states, prove=False)[0]

    def placing_order(self, state: States) -> list[str]:
        """A fixed order for instances too large to place optimally."""
        ordered, packed = self._ordered_and_packed(state[None, :])
        if packed[0] >= ordered[0]:
            return list(self.stop_solution(state, prove=False))
        return self.named(self._orders(state[None, :])[0])

    def fixed_order(self, state: States) -> list[str]:
        if self.is_packing(state != self.outcomes.counts):
            return list(self.solution(state))
        return self.placing_order(state)

    def dgv_orders(self) -> list[Ints]:
        """By mean profit over mean room, and the same with the best single item in front."""
        worth = self._unseen[0]
        order = self._orders(self.outcomes.unprobed())[0]
        order = order[worth[order] > 0]
        return [order, order[np.argsort(order != worth.argmax(), kind="stable")]]

    def placed_blind(self, order: Ints) -> Payoff:
        def values(states: States) -> Floats:
            used = np.cumsum(self.known(states)[:, order], axis=1)
            return (used <= ceiling(self.capacity)) @ self.profits[order]

        # Items that come after a sure overflow need not be drawn.
        least = np.cumsum(self.values[order, 0])
        drawn = np.isin(np.arange(self.n), order[least <= ceiling(self.capacity)])
        return Payoff(values, drawn, 2e-8 * self.n)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        yield from super().relaxations(budget)
        if not self.interleaved:
            return
        profits, sizes = self.offers
        worth, room = self._unseen

        def surplus(price: float) -> tuple[Floats, Floats]:
            above = np.maximum(profits - price * sizes, 0.0)[:, :-1] * self.outcomes.probs
            return above.sum(axis=1), np.maximum(worth - price * room, 0.0)

        # Cut at the capacity, the placed sizes, overflow included, sum to at most this.
        usable = self.capacity + min(self.capacity, float(self.values.max()))
        bound = room_price_bound(surplus, usable, self.outcomes.costs, budget)
        yield "a price on room, with one overflow", bound


@kernel
def _place_in_order(
    states: States,
    orders: Ints,
    sizes: Ints,
    room: int,
    counts: Ints,
    probs: Floats,
    profits: Floats,
) -> Floats:
    """Mean profit of a fixed order that passes over the probed items that do not fit."""
    values, used, after = np.zeros(len(states)), np.empty(room + 1), np.empty(room + 1)
    for row in range(len(states)):
        used[:] = 0.0
        used[0] = 1.0
        for item in orders[row]:
            digit, count = states[row, item], counts[item]
            known = digit < count or count == 1
            after[:] = 0.0
            for outcome in range(count):
                if digit < count and outcome != digit:
                    continue
                size, p, fitted = sizes[item, outcome], 1.0 if known else probs[item, outcome], 0.0
                for level in range(room + 1 - size):
                    after[level + size] += p * used[level]
                    fitted += used[level]
                values[row] += p * fitted * profits[item]
                if known:
                    for level in range(max(0, room + 1 - size), room + 1):
                        after[level] += used[level]
            used, after = after, used
    return values
