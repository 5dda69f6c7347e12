"""Weighted completion time on one machine (the paper's Section 3).

Each item is a job with a weight wᵢ and a random length. A solution is an order of the jobs, and it
costs the weighted sum of the times at which they finish. The best order is Smith's rule, by length
over weight. Its cost is a sum over jobs and over pairs of jobs,

    Σᵢ wᵢ xᵢ + Σ over i < j of min(wⱼ xᵢ, wᵢ xⱼ)

where xᵢ is the length if it was probed, and otherwise its mean.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from probegap.engine.space import BlockFiller, Space
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.keys import Key, non_negative
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.built_in import BuiltIn
from probegap.problems.core.registry import register_problem
from probegap.problems.core.second_stage import SecondStage
from probegap.problems.scheduling.completion_large import completion_gains, completion_hindsight
from probegap.problems.scheduling.completion_lp import CompletionLP
from probegap.problems.scheduling.completion_pairs import gain_terms, pair_price_bound, pair_terms
from probegap.problems.scheduling.pair_layers import PairLayers
from probegap.problems.scheduling.quadratic import Quadratic, QuadraticSets
from probegap.problems.scheduling.smith import fill_block, smith_costs
from probegap.runtime import cost

LARGEST_PAIRWISE = 8_000


@register_problem
class CompletionTime(BuiltIn):
    name = "completion_time"
    sense = "min"
    item_keys = {"weight": Key(non_negative, 1.0)}

    @cached_property
    def weights(self) -> Floats:
        return self.item_array("weight")

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        return {}, {"weight": rng.uniform(1, 4, len(means)).round(2).tolist()}

    @cached_property
    def _smith_order(self) -> tuple[Ints, States, Floats, Floats]:
        """Every item and digit, by length over weight, so that no state needs sorting."""
        digits = np.arange(self.values.shape[1])
        items, digits = np.nonzero(digits <= self.outcomes.counts[:, None])
        lengths, weights = self.values[items, digits], self.weights[items]
        with np.errstate(divide="ignore", invalid="ignore"):
            order = np.argsort(np.where(weights > 0, lengths / weights, np.inf), kind="stable")
        return items[order], digits[order].astype(np.int32), lengths[order], weights[order]

    def _costs(self, states: States) -> Floats:
        return smith_costs(states, *self._smith_order)

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        seconds = cost.seconds(ordered_scan=float((self.outcomes.counts + 2).sum()))
        return [SecondStage(self._costs, self._order, seconds)]

    def _order(self, state: States) -> list[str]:
        items, digits, _, _ = self._smith_order
        return self.named(items[state[items] == digits])

    def realised(self, solution: list[str], values: Floats) -> float:
        order = [self.index_of[name] for name in solution]
        return float(np.cumsum(values[order]) @ self.weights[order])

    def abilities(self) -> Abilities:
        small = self.n <= LARGEST_PAIRWISE
        return Abilities(
            weighted_sum=True,
            spaces=self._pairwise_spaces if small else list,
            table_shortcut=lambda objective: replace(
                objective, block_filler=self._block_filler, pair_rewards=self._pair_rewards
            ),
            set_formula=(lambda: self._quadratic) if small else None,
            outlier_lp=CompletionLP(self.outcomes, self.means, self.weights),
            joint_stages=self.stages_at_means,
            probe_gains=lambda: completion_gains(self.outcomes, self._smith_order),
            hindsight=lambda: completion_hindsight(
                self.outcomes, self._smith_order, self.values, self.weights
            ),
        )

    def _pairwise_spaces(self) -> list[Space]:
        terms = partial(gain_terms, self.values, self.weights, self.outcomes)
        return [
            QuadraticSets(self.outcomes, lambda: self._quadratic),
            PairLayers(self.outcomes, self.objective(), terms),
        ]

    def _block_filler(self, leading: int) -> BlockFiller:
        shared = (self.values, self.weights, self.outcomes.counts + 1)
        within = np.zeros(1)  # The rewards among the trailing jobs alone, built from the last.
        for first in range(self.n - 1, leading - 1, -1):
            blocks = np.empty((self.outcomes.counts[first] + 1, len(within)))
            for digit, block in enumerate(blocks):
                fill_block(first, np.array([digit], np.int32), within, block, *shared)
            within = blocks.ravel()
        return lambda digits, block: fill_block(0, digits, within, block, *shared)

    def _pair_rewards(self) -> Floats:
        delays = self.values[:, :, None, None] * self.weights[:, None]
        return -np.minimum(delays, delays.transpose(2, 3, 0, 1))

    @cached_property
    def _quadratic(self) -> Quadratic:
        unprobed = -float(self._costs(self.outcomes.unprobed())[0])
        one_probed, both_probed = pair_terms(self.values, self.weights, self.outcomes)
        return Quadratic(unprobed, one_probed.sum(axis=1), both_probed - one_probed - one_probed.T)

    def gain_caps(self) -> Floats:
        # A job's length counts once for each unit of weight that waits behind it.
        above = np.maximum(self.values[:, :-1] - self.means[:, None], 0.0)
        return (above * self.outcomes.probs).sum(axis=1) * (self.weights.sum() - self.weights)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        if self.n <= LARGEST_PAIRWISE:
            gain = pair_price_bound(self.values, self.weights, self.outcomes, budget)
            yield "prices on probes, pair by pair", -self._quadratic.constant - gain
