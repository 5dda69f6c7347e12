"""The outlier LP of the paper's Section 3, and its rounding.

The program may take a share zᵢ of each job out of the schedule, as long as the probing costs of
what it takes out fit the budget. It pays, at mean lengths, for each job and each pair of jobs that
stay in. The jobs with zᵢ of at least a third are then probed, which costs at most three budgets.

A few jobs get the program as it is written, and more get the same optimum from `pair_cover`.
"""

import math
from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats
from probegap.optimize import pair_cover
from probegap.optimize.linear import Program
from probegap.optimize.shares import round_at
from probegap.problems.core.abilities import Rounding
from probegap.runtime import cost

# Of several optimal solutions the two methods may find different ones, so this affects results.
LARGEST_PLAIN = 40
LARGEST_NETWORK = 4_000  # Its arcs then take about 1 GiB.


def solve_plainly(
    singles: Floats, pairs: Floats, costs: Floats, budget: float
) -> tuple[Floats, float]:
    """How far each job is probed, and the program's value.

    Columns: how far each job is probed, how far it is not, and how far each pair is not.
    """
    n = len(costs)
    first, second = np.nonzero(np.arange(n)[:, None] < np.arange(n))
    program = Program(np.concatenate([np.zeros(n), singles, pairs[first, second]]))
    probed, kept = np.arange(n), n + np.arange(n)
    program.limit(probed, costs, budget)
    program.require(np.column_stack([probed, kept]), 1.0, 1.0)
    program.require(np.column_stack([first, second, 2 * n + np.arange(len(first))]), 1.0, 1.0)
    solved = program.solve()
    return solved.x[:n], solved.bound


@dataclass
class CompletionLP:
    outcomes: Outcomes
    means: Floats
    weights: Floats

    spend_factor = 3
    bounds_optimum = True

    def seconds(self) -> float:
        n = self.outcomes.n
        if n <= LARGEST_PLAIN:
            return cost.seconds(pair_lp_column=n**2, pair_lp_pivot=n**4)
        return cost.seconds(pair_flow_arc=n**2) if n <= LARGEST_NETWORK else math.inf

    def _solve(self, budget: float) -> tuple[Floats, float]:
        delays = np.outer(self.means, self.weights)
        pairs = np.minimum(delays, delays.T)
        np.fill_diagonal(pairs, 0.0)
        solve = solve_plainly if self.outcomes.n <= LARGEST_PLAIN else pair_cover.solve
        return solve(self.weights * self.means, pairs, self.outcomes.costs, budget)

    def value(self, budget: float) -> float:
        return self._solve(budget)[1]

    def rounding(self, budget: float) -> Rounding:
        (shares, value), outcomes = self._solve(budget), self.outcomes
        return Rounding(round_at(shares, 1 / 3, outcomes.costs, 3 * budget), value)

    def paper_stage(self, rounding: Rounding) -> None:
        """The paper goes on with Smith's rule, which is the best solution."""

    printed_stage = paper_stage
