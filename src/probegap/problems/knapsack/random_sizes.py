"""The knapsack in which each item has a known profit and a random size (the paper's Appendix C).

With `selection: probed`, the probed items are packed at their known sizes. With `selection: any`
it is the *joint* problem: an unprobed item may be placed too, and shows its size once it is in. An
overflow ends the process and earns nothing for that item. A state's stop value is then the profit
of placing optimally with no further probe.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.outcomes import STOP, once_each
from probegap.engine.space import Space, Work
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.keys import Key, non_negative
from probegap.model.rules import Rules, with_slack
from probegap.optimize.capacity_price import capacity_price_bound
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.hindsight import Hindsight
from probegap.problems.core.probe_gains import ProbeGains
from probegap.problems.core.registry import register_problem
from probegap.problems.core.second_stage import SecondStage
from probegap.problems.knapsack.along_order import AlongOrder
from probegap.problems.knapsack.by_density import ByDensity
from probegap.problems.knapsack.fixed_order import best_fixed_order, fixed_order_work
from probegap.problems.knapsack.joint_hindsight import joint_hindsight
from probegap.problems.knapsack.marginal import fractional_gains
from probegap.problems.knapsack.one_fits import OneFits, at_most_one_fits
from probegap.problems.knapsack.packing import GREEDY_VARIANT, Packing
from probegap.problems.knapsack.placing import Placing
from probegap.problems.knapsack.room_tolls import tolled_bound
from probegap.runtime import cost


@register_problem
class KnapsackSizes(Packing):
    name = "knapsack_sizes"
    item_keys = {"profit": Key(non_negative)}
    objective_has_values_unit = False
    values_oppose_sense = True

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.profits = self.item_array("profit")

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
        fits = shares @ values <= with_slack(with_slack(self.capacity))
        return float(shares @ self.profits) if fits else 0.0

    @cached_property
    def placing(self) -> Placing:
        return Placing(
            self.outcomes,
            self.values[:, :-1],
            self.profits,
            self.capacity,
            self.groups,
            self.rules_of_probing,
        )

    @cached_property
    def _one_fits(self) -> OneFits | None:
        """One choice serves all budgets, so that a policy moves as its value was computed."""
        if self.instance.constraints:
            return None
        if len(self.groups) == self.n or not at_most_one_fits(self.values[:, 0], self.capacity):
            return None
        sizes = self.values[:, :-1]
        simpler = OneFits(self.outcomes, sizes, self.profits, self.capacity, self.groups)
        own, general = (space.work("soft", math.inf) for space in (simpler.space, self.placing))
        return simpler if own.seconds <= general.seconds else None

    @cached_property
    def _by_mean_density(self) -> ByDensity:
        return ByDensity(self.outcomes, self.profits, self.offers, self.capacity)

    def abilities(self) -> Abilities:
        shared = Abilities(
            greedy_variant=GREEDY_VARIANT, probe_gains=self.probe_gains, hindsight=self.hindsight
        )
        if self.probed_only:
            return replace(shared, spaces=self.capped_spaces, joint_stages=self.stages_at_means)
        return replace(
            shared, spaces=self._joint_spaces, interleaving=self, hard_bound=self._tolled
        )

    def _joint_spaces(self) -> list[Space]:
        return [self._one_fits.space if self._one_fits else self.placing]

    def probe_gains(self) -> ProbeGains:
        if self.probed_only:
            return super().probe_gains()
        offers, name = self._by_mean_density.mean_offers, "fractional packing at mean sizes"
        return fractional_gains(self.outcomes, *offers, self.capacity, name)

    def hindsight(self) -> Hindsight:
        if self.probed_only:
            return super().hindsight()
        return joint_hindsight(self.outcomes, self.values[:, :-1], self.profits, self.capacity)

    def priced_moves(self, seconds: float, budget: float) -> AlongOrder:
        sizes = self.values[:, :-1]
        return AlongOrder(self.outcomes, sizes, self.profits, self.capacity, seconds, budget)

    def _tolled(self, rules: Rules, seconds: float) -> tuple[str, float] | None:
        items = (self.outcomes, self.values[:, :-1], self.profits, self.capacity)
        bound = tolled_bound(*items, rules, seconds)
        return None if bound is None else ("tolls on placing an item again", bound)

    def placing_seconds(self, probes: int) -> float:
        return self.placing.predicted(probes).seconds

    def is_packing(self, probed: Mask | None) -> bool:
        """Whether every size that matters is known, so that placing is plain packing."""
        known = probed is not None and (probed | (self.outcomes.counts == 1)).all()
        return self.probed_only or bool(known)

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        if self.is_packing(probed):
            return super().second_stages(probed)
        # Optimal placing has no fixed order, so the order that stands in for it is named instead.
        optimal = SecondStage(self.placing.rewards, self._quick_order, cost.seconds(state_digit=1))
        if probed is None:
            optimal = replace(optimal, seconds=self.placing.predicted(0).seconds)
        else:  # The outcomes of one set share their futures, so they are solved in one batch.
            shared = self.placing.predicted(0, np.flatnonzero(probed)).seconds
            optimal = replace(optimal, setup_seconds=shared)
        by_density = self._by_mean_density
        quick = SecondStage(
            lambda states: np.maximum(by_density.values(states), self.pack(states, False)[0]),
            self._quick_order,
            by_density.seconds() + self.packing_seconds(),
            "the better of packing the probed items and placing all by density",
            played=None if by_density.grid.exact else self._played_quickly,
        )
        return [optimal, quick]

    def _played_quickly(self, states: States, worlds: States) -> Floats:
        def packed_if_better(distinct: States) -> Floats:
            packed = self.pack(distinct, prove=False)[0]
            return np.where(packed >= self._by_mean_density.values(distinct), packed, np.nan)

        packed = once_each(packed_if_better, states)
        return np.where(np.isnan(packed), self._by_mean_density.played(states, worlds), packed)

    def _quick_order(self, state: States) -> list[str]:
        states, by_density = state[None, :], self._by_mean_density
        if self.pack(states, prove=False)[0][0] >= by_density.values(states)[0]:
            return list(self.packed_items(state, prove=False))
        return self.named(by_density.orders(states)[0])

    def blind_orders(self) -> list[SecondStage]:
        def stage(order: Ints) -> SecondStage:
            def values(worlds: States) -> Floats:
                used = np.cumsum(self.known(worlds)[:, order], axis=1)
                return (used <= with_slack(self.capacity)) @ self.profits[order]

            # Items that come after a sure overflow need not be drawn.
            least = np.cumsum(self.values[order, 0])
            drawn = np.isin(np.arange(self.n), order[least <= with_slack(self.capacity)])
            seconds = cost.seconds(numpy_digit=self.n)
            return SecondStage(values, lambda _: self.named(order), seconds, also_draws=drawn)

        return [stage(order) for order in self._by_mean_density.blind_orders()]

    def best_blind_order(self) -> tuple[Work, Callable[[], tuple[list[str], float]]]:
        sizes = self.values[:, :-1]

        def find() -> tuple[list[str], float]:
            order, profit = best_fixed_order(self.outcomes, sizes, self.profits, self.capacity)
            return self.named(order), profit

        return fixed_order_work(self.outcomes, sizes, self.capacity), find

    def _room_after(self, placed: Mapping[int, float]) -> float:
        return with_slack(self.capacity) - math.fsum(placed.values())

    def best_move(
        self, state: States, placed: Mapping[int, float], price: float, budget: float | None
    ) -> tuple[str, int] | None:
        if self._room_after(placed) < 0:
            return None
        if self._one_fits and not placed:
            return self._one_fits.first_move(state, price, budget)
        if self._one_fits and self._room_after(placed) < self.values[:, 0].min():
            return None
        gone = np.isin(np.arange(self.n), list(placed))
        status = np.where(gone, self.outcomes.counts + 1, state).astype(np.int32)
        item, place = self.placing.move(
            status, state != self.outcomes.counts, list(placed.values()), price, budget
        )
        return None if item == STOP else ("place" if place else "probe", item)

    def move_after_probes(
        self, state: States, placed: Mapping[int, float], optimally: bool
    ) -> tuple[str, int] | None:
        counts, room = self.outcomes.counts, self._room_after(placed)
        is_packing = self.is_packing(state != counts)
        if optimally and not is_packing:
            return self.best_move(state, placed, 0.0, None)
        sure_to_overflow = ((state != counts) | (counts == 1)) & (self.known(state) > room)
        order = self.solution(state) if is_packing else self._quick_order(state)
        order = [name for name in order if not sure_to_overflow[self.index_of[name]]]
        return self.move_in_order(order, placed)

    def move_in_order(
        self, order: list[str], placed: Mapping[int, float]
    ) -> tuple[str, int] | None:
        waiting = [self.index_of[name] for name in order if self.index_of[name] not in placed]
        return ("place", waiting[0]) if waiting and self._room_after(placed) >= 0 else None

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        yield from super().relaxations(budget)
        if not self.interleaved:
            return
        profits, sizes = self.offers
        worth, room = self._by_mean_density.unseen

        def surplus(price: float) -> tuple[Floats, Floats]:
            above = np.maximum(profits - price * sizes, 0.0)[:, :-1] * self.outcomes.probs
            return above.sum(axis=1), np.maximum(worth - price * room, 0.0)

        # Cut at the capacity, the placed sizes, overflow included, sum to at most this.
        usable = self.capacity + min(self.capacity, float(self.values.max()))
        bound = capacity_price_bound(surplus, usable, self.outcomes.costs, budget)
        yield "a price on room, with one overflow", bound
