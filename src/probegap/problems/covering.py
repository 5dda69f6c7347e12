"""The fractional set cover with random weights (Appendix A)."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.kernels import kernel
from probegap.engine.maximum import Maximum
from probegap.model.arrays import Floats, Mask, States
from probegap.model.keys import Key, label, list_of
from probegap.problems.base import Inner, Problem, register_problem
from probegap.problems.programs import Program

PIVOT_TOLERANCE = 1e-9


def _element(value: Any, what: str) -> int | str:
    """1 and "1" are one element, however a file spells them."""
    text = label(value, what)
    return int(text) if text.isdecimal() and str(int(text)) == text else text


@register_problem
class Covering(Problem):
    name = "covering"
    sense = "min"
    symmetric = True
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
            shares[row] = program.solve().x
        return shares

    def _with_simplex(self, weights: Floats) -> Floats:
        shares = _simplex(weights, self._incidence)
        stalled = np.isnan(shares[:, 0])
        shares[stalled] = self._with_ortools(weights[stalled])
        return shares

    def inners(self, probed: Mask | None = None) -> list[Inner]:
        cells, elements = self._incidence.size, self._incidence.shape[1]
        small = cells <= 20_000
        solve = self._with_simplex if small else self._with_ortools

        def values(states: States) -> Floats:
            weights = self.known(states)
            return (solve(weights) * weights).sum(axis=1)

        def solution(state: States) -> dict[str, float]:
            shares = solve(self.known(state[None, :]))[0]
            return dict(zip(self.named(shares > 0), shares[shares > 0].tolist(), strict=True))

        seconds = 2e-8 * self.n + 2e-9 * cells * elements if small else 1e-6 * cells
        return [Inner(values, solution, seconds)]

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


@kernel
def _simplex(weights: Floats, incidence: Mask) -> Floats:
    """The best cover for each row of weights, read off the dual packing's final tableau.

    The packing starts feasible at zero, and Bland's rule keeps it from cycling. OR-Tools takes
    longer to build one such program than this takes to solve thousands. NaN marks a stall.
    """
    sets, elements = incidence.shape
    shares, tableau = np.zeros(weights.shape), np.empty((sets + 1, elements + 1))
    basic, free = np.empty(sets, np.int64), np.empty(elements, np.int64)
    for state in range(len(weights)):
        for row in range(sets):
            basic[row], tableau[row, elements] = elements + row, weights[state, row]
            for column in range(elements):
                tableau[row, column] = incidence[row, column]
        for column in range(elements):
            free[column], tableau[sets, column] = column, -1.0
        tableau[sets, elements] = 0.0
        solved = False
        for _ in range(50 * (sets + elements)):
            enter = leave = -1
            for column in range(elements):
                improves = tableau[sets, column] < -PIVOT_TOLERANCE
                if improves and (enter < 0 or free[column] < free[enter]):
                    enter = column
            if enter < 0:
                solved = True
                break
            least = np.inf
            for row in range(sets):
                if tableau[row, enter] > PIVOT_TOLERANCE:
                    ratio = max(tableau[row, elements], 0.0) / tableau[row, enter]
                    if ratio < least or (ratio == least and basic[row] < basic[leave]):
                        least, leave = ratio, row
            if leave < 0:
                break
            pivot, tableau[leave, enter] = tableau[leave, enter], 1.0
            for column in range(elements + 1):
                tableau[leave, column] /= pivot
            for row in range(sets + 1):
                factor = tableau[row, enter]
                if row != leave and factor != 0:
                    tableau[row, enter] = 0.0
                    for column in range(elements + 1):
                        tableau[row, column] -= factor * tableau[leave, column]
            basic[leave], free[enter] = free[enter], basic[leave]
        for column in range(elements):
            if free[column] >= elements and tableau[sets, column] > PIVOT_TOLERANCE:
                shares[state, free[column] - elements] = tableau[sets, column]
        if not solved:
            shares[state, 0] = np.nan
    return shares
