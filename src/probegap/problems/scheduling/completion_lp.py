"""The outlier LP of the paper's Section 3, and its rounding.

The program may take a share zᵢ of each job out of the schedule, as long as the probing costs of
what it takes out fit the budget. It pays, at mean lengths, for each job and each pair of jobs that
stay in. The jobs with zᵢ of at least a third are then probed, which costs at most three budgets.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine import cost
from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, States
from probegap.optimize.linear import Program, Solved
from probegap.optimize.shares import round_at
from probegap.problems.abilities import Rounding


@dataclass
class CompletionLP:
    outcomes: Outcomes
    means: Floats
    weights: Floats
    schedule_costs: Callable[[States], Floats]  # It leaves out the jobs whose digit is −1.

    spend_factor = 3
    bounds_optimum = True

    def seconds(self) -> float:
        return cost.seconds(pair_lp_column=self.outcomes.n**2, pair_lp_pivot=self.outcomes.n**4)

    def _solve(self, budget: float) -> Solved:
        """Columns: how far each job is probed, how far it is not, and how far each pair is not."""
        n = self.outcomes.n
        first, second = np.triu_indices(n, 1)
        delays = np.outer(self.means, self.weights)
        pairs = np.minimum(delays, delays.T)[first, second]
        program = Program(np.concatenate([np.zeros(n), self.weights * self.means, pairs]))
        probed, kept = np.arange(n), n + np.arange(n)
        program.limit(probed, self.outcomes.costs, budget)
        program.require(np.column_stack([probed, kept]), 1.0, 1.0)
        program.require(np.column_stack([first, second, 2 * n + np.arange(len(pairs))]), 1.0, 1.0)
        return program.solve()

    def value(self, budget: float) -> float:
        return self._solve(budget).bound

    def rounding(self, budget: float) -> Rounding:
        solved, outcomes = self._solve(budget), self.outcomes
        probed = round_at(solved.x[: outcomes.n], 1 / 3, outcomes.costs, 3 * budget)
        without_probed = np.where(probed, -1, outcomes.unprobed()).astype(np.int32)
        return Rounding(probed, solved.bound, float(self.schedule_costs(without_probed)[0]))

    def paper_stage(self, rounding: Rounding) -> None:
        """The paper goes on with Smith's rule, which is the best solution."""
