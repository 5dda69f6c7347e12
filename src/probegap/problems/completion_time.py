"""Weighted completion time on one machine (Section 3).

Smith's rule orders jobs by length over weight, and its cost is a sum over jobs and pairs:

    Σᵢ wᵢ xᵢ + Σ over i < j of min(wⱼ xᵢ, wᵢ xⱼ)

with xᵢ the length if it was probed, and otherwise its mean.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.kernels import kernel
from probegap.engine.quadratic import Quadratic, QuadraticSets
from probegap.engine.space import BlockFiller, Objective, Space
from probegap.model.arrays import Floats, Ints, States
from probegap.model.keys import Key, non_negative
from probegap.problems.base import Problem, Rounding, register_problem
from probegap.problems.completion_pairs import pair_price_bound, pair_terms
from probegap.problems.programs import Program, Solved, round_at

LARGEST_PAIRWISE = 8_000


@register_problem
class CompletionTime(Problem):
    name = "completion_time"
    sense = "min"
    symmetric = True
    item_keys = {"weight": Key(non_negative, 1.0)}
    lp_factor = 3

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

    def stop_values(self, states: States) -> Floats:
        return _smith(states, *self._smith_order)

    def stop_seconds(self) -> float:
        return 4e-10 * float((self.outcomes.counts + 2).sum())

    def stop_solution(self, state: States) -> list[str]:
        items, digits, _, _ = self._smith_order
        return self.named(items[state[items] == digits])

    def realised(self, solution: list[str], values: Floats) -> float:
        order = [self.index_of[name] for name in solution]
        return float(np.cumsum(values[order]) @ self.weights[order])

    def objective(self) -> Objective:
        return replace(super().objective(), block_filler=self._block_filler)

    def _block_filler(self, leading: int) -> BlockFiller:
        shared = (self.values, self.weights, self.outcomes.counts + 1)
        within = np.zeros(1)  # The rewards among the trailing jobs alone, built from the last.
        for first in range(self.n - 1, leading - 1, -1):
            blocks = np.empty((self.outcomes.counts[first] + 1, len(within)))
            for digit, block in enumerate(blocks):
                _fill_block(first, np.array([digit], np.int32), within, block, *shared)
            within = blocks.ravel()
        return lambda digits, block: _fill_block(0, digits, within, block, *shared)

    @cached_property
    def _quadratic(self) -> Quadratic:
        unprobed = -float(self.stop_values(self.outcomes.unprobed())[0])
        one_probed, both_probed = pair_terms(self.values, self.weights, self.outcomes)
        return Quadratic(unprobed, one_probed.sum(axis=1), both_probed - one_probed - one_probed.T)

    def closed_form(self) -> Quadratic | None:
        return self._quadratic if self.n <= LARGEST_PAIRWISE else None

    def spaces(self) -> list[Space]:
        small = self.n <= LARGEST_PAIRWISE
        return [QuadraticSets(self.outcomes, lambda: self._quadratic)] if small else []

    def gain_caps(self) -> Floats:
        # A job's length counts once for each unit of weight that waits behind it.
        above = np.maximum(self.values[:, :-1] - self.means[:, None], 0.0)
        return (above * self.outcomes.probs).sum(axis=1) * (self.weights.sum() - self.weights)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        if self.n <= LARGEST_PAIRWISE:
            gain = pair_price_bound(self.values, self.weights, self.outcomes, budget)
            yield "prices on probes, pair by pair", -self._quadratic.constant - gain

    def lp_seconds(self) -> float:
        return 2e-6 * self.n**2 + 1e-9 * self.n**4

    def _outlier_lp(self, budget: float) -> Solved:
        """Columns: how far each job is probed, how far it is not, and how far each pair is not."""
        first, second = np.triu_indices(self.n, 1)
        delays = np.outer(self.means, self.weights)
        pairs = np.minimum(delays, delays.T)[first, second]
        program = Program(np.concatenate([np.zeros(self.n), self.weights * self.means, pairs]))
        probed, kept = np.arange(self.n), self.n + np.arange(self.n)
        program.limit(probed, self.outcomes.costs, budget)
        program.require(np.column_stack([probed, kept]), 1.0, 1.0)
        program.require(
            np.column_stack([first, second, 2 * self.n + np.arange(len(pairs))]), 1.0, 1.0
        )
        return program.solve()

    def lp_bound(self, budget: float) -> float:
        return self._outlier_lp(budget).bound

    def rounding(self, budget: float) -> Rounding:
        solved = self._outlier_lp(budget)
        probed = round_at(solved.x[: self.n], 1 / 3, self.outcomes.costs, 3 * budget)
        absent = np.where(probed, -1, self.outcomes.unprobed()).astype(np.int32)
        return Rounding(probed, solved.bound, float(self.stop_values(absent)[0]))


@kernel
def _smith(states: States, items: Ints, digits: States, lengths: Floats, weights: Floats) -> Floats:
    """Many states advance together through the order, which lets the loop use vector lanes."""
    costs, lanes = np.zeros(len(states)), min(64, len(states))
    columns = np.empty((states.shape[1], lanes), np.int32)
    clock, cost = np.empty(lanes), np.empty(lanes)
    for start in range(0, len(states), 64):
        width = min(lanes, len(states) - start)
        for lane in range(width):
            clock[lane] = cost[lane] = 0.0
            for item in range(states.shape[1]):
                columns[item, lane] = states[start + lane, item]
        for at in range(len(items)):
            item, digit, length, weight = items[at], digits[at], lengths[at], weights[at]
            for lane in range(width):
                runs = columns[item, lane] == digit
                clock[lane] += length if runs else 0.0
                cost[lane] += weight * clock[lane] if runs else 0.0
        for lane in range(width):
            costs[start + lane] = cost[lane]
    return costs


@kernel
def _fill_block(
    first: int, digits: States, within: Floats, block: Floats, lengths: Floats, weights: Floats,
    radices: Ints,
) -> None:  # fmt: skip
    """Add the jobs from `first`, at these digits, to the rewards `within` of all later jobs.

    Each later job meets them through its own digit alone, so the extra cost is a sum of two short
    tables: one over the last few jobs, and one over the rest.
    """
    trailing, n = first + len(digits), len(weights)
    split, low_size = n, 1
    while split > trailing and low_size < 200:
        split -= 1
        low_size *= radices[split]
    high, low = np.zeros(len(within) // low_size), np.zeros(low_size)
    for a in range(first, trailing):
        length = lengths[a, digits[a - first]]
        high[0] += weights[a] * length
        for b in range(first, a):
            high[0] += min(weights[b] * length, weights[a] * lengths[b, digits[b - first]])
    for part, begin, end in ((high, trailing, split), (low, split, n)):
        size = 1
        for job in range(end - 1, begin - 1, -1):
            for digit in range(radices[job] - 1, -1, -1):
                delay = 0.0
                for a in range(first, trailing):
                    waits = weights[job] * lengths[a, digits[a - first]]
                    delay += min(waits, weights[a] * lengths[job, digit])
                for at in range(size):
                    part[digit * size + at] = part[at] + delay
            size *= radices[job]
    for upper in range(len(high)):
        start, shift = np.uint64(upper * low_size), high[upper]
        for at in range(np.uint64(low_size)):
            block[start + at] = within[start + at] - low[at] - shift
