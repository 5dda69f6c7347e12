"""The knapsack in which each item has a known size and a random profit (the paper's Section 2)."""

from functools import cached_property
from typing import Any

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.model.keys import Key, non_negative
from probegap.model.rules import with_slack
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.probe_gains import mean_excess
from probegap.problems.core.registry import register_problem
from probegap.problems.core.whole_table import WholeTable
from probegap.problems.knapsack.packing import GREEDY_VARIANT, Packing
from probegap.runtime import clock, cost
from probegap.runtime.kernels import kernel, twin_of


@register_problem
class Knapsack(Packing):
    name = "knapsack"
    allows_negative = True
    item_keys = {"size": Key(non_negative)}

    @cached_property
    def sizes(self) -> Floats:
        return self.item_array("size")

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        sizes = rng.integers(1, 8, len(means))
        return {"capacity": int(max(sizes.max(), sizes.sum() // 4))}, {"size": sizes.tolist()}

    def profits_and_sizes(self) -> tuple[Floats, Floats]:
        return self.values, np.broadcast_to(self.sizes[:, None], self.values.shape)

    def realised(self, solution: Any, values: Floats) -> float:
        return float(self.shares_of(solution) @ values)

    def gain_caps(self) -> Floats | None:
        if self.probed_only:
            return None
        profits = self.offers[0]
        means = profits[np.arange(self.n), self.outcomes.counts]
        return mean_excess(profits, means, self.outcomes)

    def abilities(self) -> Abilities:
        return Abilities(
            weighted_sum=True,
            spaces=self.capped_spaces,
            table_shortcut=None if self.fractional else self._table.shortcut,
            set_formula=self._table.set_formula,
            greedy_variant=GREEDY_VARIANT,
            probe_gains=self.probe_gains,
            hindsight=self.hindsight,
            joint_stages=self.stages_at_means,
        )

    @cached_property
    def _table(self) -> WholeTable:
        if self.fractional:
            return WholeTable.state_by_state(self)
        return WholeTable(self.outcomes, self._whole_table, cost.seconds(packing_table_state=1))

    def _whole_table(self) -> Floats:
        """The usual knapsack recurrence, shared by all states with the same leading digits.

        Only the rooms that later items can leave are kept, so any real sizes will do.
        """
        rooms = [np.array([with_slack(self.capacity)])]
        for size in self.sizes[::-1]:
            rooms.append(np.union1d(rooms[-1], rooms[-1][rooms[-1] >= size] - size))
        best = np.zeros((1, len(rooms[-1])))
        for item, size in enumerate(self.sizes):
            clock.current().check()
            before, after = rooms[-1 - item], rooms[-2 - item]
            packed = np.where(after >= size, np.searchsorted(before, after - size), -1)
            profits = self.offers[0][item, : self.outcomes.counts[item] + 1]
            best = _add_item(best, profits, np.searchsorted(before, after), packed)
        return best.ravel()


@kernel
def _add_item(best: Floats, profits: Floats, left_out: Ints, packed: Ints) -> Floats:
    result = np.empty((len(best) * len(profits), len(packed)))
    for prefix in range(len(best)):
        for room in range(len(packed)):
            without = best[prefix, left_out[room]]
            within = best[prefix, packed[room]] if packed[room] >= 0 else -np.inf
            for digit in range(len(profits)):
                result[prefix * len(profits) + digit, room] = max(without, within + profits[digit])
    return result


@twin_of(_add_item)
def _add_item_in_arrays(best: Floats, profits: Floats, left_out: Ints, packed: Ints) -> Floats:
    within = np.where(packed >= 0, best[:, packed], -np.inf)[:, None] + profits[:, None]
    return np.maximum(best[:, None, left_out], within).reshape(-1, len(packed))
