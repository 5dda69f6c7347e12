"""The fractional set cover with random weights (the paper's Appendix A).

Each item is a set of elements, and its value is its weight. A solution takes a share from 0 to 1 of
each set, so that the shares covering any element add up to at least 1, at the least total weight.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.maximum import Maximum
from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import Skipped
from probegap.model.keys import Key, label, list_of
from probegap.optimize.linear import Program
from probegap.optimize.statement import NOISE
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.built_in import BuiltIn
from probegap.problems.core.registry import register_problem
from probegap.problems.core.second_stage import SecondStage
from probegap.problems.covering.repricing import Repricing
from probegap.problems.covering.simplex import best_covers
from probegap.runtime import cost


def _element(value: Any, what: str) -> int | str:
    """1 and "1" are one element, however a file spells them."""
    text = label(value, what)
    return int(text) if text.isdecimal() and str(int(text)) == text else text


@register_problem
class Covering(BuiltIn):
    name = "covering"
    sense = "min"
    item_keys = {"covers": Key(list_of(_element))}

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        elements = max(3, min(len(means) // 2 + 1, 30))
        sizes = rng.integers(1, elements // 2 + 2, len(means))
        return {}, {"covers": [sorted(rng.permutation(elements)[:size].tolist()) for size in sizes]}

    @cached_property
    def _incidence(self) -> Mask:
        """By set and element."""
        covers = [item.keys["covers"] for item in self.instance.items]
        columns = {e: at for at, e in enumerate(dict.fromkeys(e for own in covers for e in own))}
        incidence = np.zeros((self.n, len(columns)), bool)
        for item, own in enumerate(covers):
            incidence[item, [columns[element] for element in own]] = True
        return incidence

    def _with_ortools(self, weights: Floats) -> Floats:
        shares = np.zeros(weights.shape)
        for row, costs in enumerate(weights):
            program = Program(costs)
            for sets in self._incidence.T:
                program.require(np.flatnonzero(sets), 1.0, 1.0)
            if not (solved := program.solve()).proven:
                raise Skipped("no cover was proven to be the lightest")
            shares[row] = np.where(solved.x > NOISE, solved.x, 0.0)
        return shares

    def _with_simplex(self, weights: Floats) -> Floats:
        shares = best_covers(weights, self._incidence)
        stalled = np.isnan(shares[:, 0])
        shares[stalled] = self._with_ortools(weights[stalled])
        return shares

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        cells, elements = self._incidence.size, self._incidence.shape[1]
        small = cells <= 20_000
        solve = self._with_simplex if small else self._with_ortools

        def values(states: States) -> Floats:
            weights = self.known(states)
            return (solve(weights) * weights).sum(axis=1)

        def solution(state: States) -> dict[str, float]:
            shares = solve(self.known(state[None, :]))[0]
            return dict(zip(self.named(shares > 0), shares[shares > 0].tolist(), strict=True))

        by_simplex = cost.seconds(numpy_digit=self.n, simplex_cell=cells * elements)
        seconds = by_simplex if small else cost.seconds(lp_cell=cells)
        return [SecondStage(values, solution, seconds)]

    @cached_property
    def _repricing(self) -> Repricing:
        return Repricing(self._incidence, self.values, self.outcomes)

    def abilities(self) -> Abilities:
        if not self._incidence.size:
            return Abilities(weighted_sum=True, joint_stages=self.stages_at_means)
        return Abilities(
            probe_gains=self._repricing.gains,
            hindsight=self._repricing.hindsight,
            weighted_sum=True,
            joint_stages=self.stages_at_means,
        )

    def realised(self, solution: dict[str, float], values: Floats) -> float:
        return float(sum(share * values[self.index_of[name]] for name, share in solution.items()))

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        # With every weight known, an element can be charged the least weight per element among its
        # sets. No set is then charged more than it weighs.
        per_element = self.values / np.maximum(self._incidence.sum(axis=1), 1)[:, None]
        least, highest = Maximum(self.outcomes, -per_element), float(per_element.max())
        charges = [-least.mean(sets, -highest) for sets in self._incidence.T]
        yield "each element's cheapest share of a set", math.fsum(charges)

    def gain_caps(self) -> Floats:
        below = np.maximum(self.means[:, None] - self.values[:, :-1], 0.0)
        return (below * self.outcomes.probs).sum(axis=1)
