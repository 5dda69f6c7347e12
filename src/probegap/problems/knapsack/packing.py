"""What both knapsacks share.

In either, an item's digit fixes the profit and the size at which it can be packed. That pair is
its *offer*, and a state's second stage is an ordinary knapsack over the offers.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.identical.capped import CappedCounts
from probegap.engine.space import Space
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.instance import Instance
from probegap.model.keys import Key, flag, non_negative
from probegap.model.rules import with_slack
from probegap.optimize.capacity_price import capacity_price_bound
from probegap.problems.core.built_in import SELECTION, BuiltIn
from probegap.problems.core.hindsight import Hindsight, item_by_item, value_swings
from probegap.problems.core.probe_gains import ProbeGains
from probegap.problems.core.second_stage import SecondStage
from probegap.problems.knapsack.deterministic import (
    bounded_packings,
    fill_states,
    pack_states,
    profit_step,
)
from probegap.problems.knapsack.hard_packings import best_packing, by_profit_steps
from probegap.problems.knapsack.marginal import fractional_gains
from probegap.runtime import clock, cost

SEARCH_NODES = 200_000
QUICK_NODES = 2_000
# The profit of a set is submodular only when it is packed fractionally, without unprobed items.
GREEDY_VARIANT = {"selection": "probed", "fractional": True}


class Packing(BuiltIn):
    sense = "max"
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
        """The same, with profit 0 for whatever may not be packed, or would lose."""
        profits, sizes = self.profits_and_sizes()
        digits, counts = np.arange(profits.shape[1]), self.outcomes.counts[:, None]
        allowed = digits < counts if self.probed_only else digits <= counts
        return np.where(
            allowed & (profits > 0) & (sizes <= with_slack(self.capacity)), profits, 0.0
        ), sizes

    @cached_property
    def _by_density(self) -> tuple[Ints, Ints, Floats, Floats]:
        profits, sizes = self.offers
        items, digits = np.nonzero(profits > 0)
        profits, sizes = profits[items, digits], sizes[items, digits]
        with np.errstate(divide="ignore"):
            order = np.lexsort((sizes, -profits / sizes))
        return items[order], digits[order], profits[order], sizes[order]

    @cached_property
    def _step(self) -> float:
        return profit_step(self._by_density[2])

    def pack(self, states: States, prove: bool = True) -> tuple[Floats, Floats]:
        """Each state's best profit, and the share of each item that it packs."""
        if self.fractional:
            return fill_states(states, *self._by_density, self.capacity)
        values, shares, proven = self._searched(states, QUICK_NODES)
        for row in np.flatnonzero(~proven & prove):
            clock.current().check()
            values[row], shares[row] = self._packed_with_effort(states[row])
        return values, shares

    def _searched(self, states: States, nodes: int) -> tuple[Floats, Floats, Mask]:
        room, lead = with_slack(self.capacity), 0.99 * self._step
        return pack_states(states, *self._by_density, room, nodes, lead)

    def _packed_with_effort(self, state: States) -> tuple[float, Floats]:
        profits, sizes = (table[np.arange(self.n), state] for table in self.offers)
        shares = by_profit_steps(profits, sizes, self.capacity, self._step)
        if shares is None:
            values, found, proven = self._searched(state[None], SEARCH_NODES)
            if proven[0]:
                return values[0], found[0]
            shares = best_packing(profits, sizes, self.capacity, values[0])
        return float(shares @ profits), shares

    def packing_seconds(self) -> float:
        if self.fractional:
            search = cost.seconds(fractional_fill=self.n)
        elif self.probed_only:
            search = cost.seconds(branch_probed=self.n)
        else:
            search = cost.seconds(branch_any=self.n)
        return cost.seconds(offer_scan=len(self._by_density[0])) + search

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        def stage(prove: bool, approximation: str = "") -> SecondStage:
            return SecondStage(
                lambda states: self.pack(states, prove)[0],
                lambda state: self.packed_items(state, prove),
                self.packing_seconds(),
                approximation,
            )

        cut_short = f"the best packing among the first {QUICK_NODES:,} branches"
        return [stage(True), stage(False, cut_short)]

    def capped_spaces(self) -> list[Space]:
        """A packing holds only as many copies of an offer as fit, and perhaps part of one more."""
        if len(self.groups) == self.n:
            return []
        profits, sizes = self.offers
        room, fitting = with_slack(with_slack(self.capacity)), np.full(sizes.shape, np.inf)
        np.divide(room, sizes, out=fitting, where=sizes * self.n > room)
        caps = np.where(profits > 0, np.floor(fitting) + self.fractional, 0.0)
        return [CappedCounts(self.outcomes, self.objective(), self.groups, caps)]

    def packed_items(self, state: States, prove: bool = True) -> list[str] | dict[str, float]:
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

    def probe_gains(self) -> ProbeGains:
        approximation = "" if self.fractional else "fractional packing"
        return fractional_gains(self.outcomes, *self.offers, self.capacity, approximation)

    def hindsight(self) -> Hindsight:
        """Where an unprobed item can be packed at all, it has the size that a probe would show."""
        (profits, sizes), nodes = self.offers, 0 if self.fractional else QUICK_NODES

        def pack(worlds: States, losses: Floats) -> tuple[Floats, Floats]:
            shown, none = sizes[np.arange(self.n), worlds], np.zeros(losses.shape)
            totals, shares, _ = bounded_packings(
                -losses, shown, none, with_slack(self.capacity), nodes
            )
            return -totals, shares

        return Hindsight(
            "a knapsack with changed profits",
            item_by_item(-profits, self.outcomes, pack),
            cost.seconds(bounded_item=self.n * (1 + self.n / 500)),
            value_swings(profits, self.outcomes, uses=2),
        )

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        (profits, sizes), outcomes, interleaved = self.offers, self.outcomes, self.interleaved

        def surplus(price: float) -> tuple[Floats, Floats]:
            above = np.maximum(profits - price * sizes, 0.0)
            probed = (above[:, :-1] * outcomes.probs).sum(axis=1)
            # An item placed unseen can do no better than one that was probed.
            return probed, probed if interleaved else above[np.arange(self.n), outcomes.counts]

        yield (
            "a price on room",
            capacity_price_bound(surplus, self.capacity, outcomes.costs, budget),
        )
