"""One instance and budget on which a claim is tried, and what an algorithm does there."""

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from probegap.evaluate.estimate import Estimate
from probegap.measuring.rows import case_of, run_row
from probegap.measuring.settings import DEFAULT_SOLVER_SECONDS, Settings
from probegap.model.arrays import Mask, States
from probegap.model.errors import InputError, Overrun, Skipped
from probegap.model.instance import Instance
from probegap.model.rules import Terms, with_slack
from probegap.paper.claims.referee import Referee
from probegap.problems import Problem, problem_of
from probegap.runtime import clock
from probegap.solvers import SOLVERS, Solver
from probegap.solvers.cache import CaseCache
from probegap.solvers.draws import ONE_DRAW
from probegap.solvers.registry import CLEAR_ERRORS
from probegap.solvers.result import Result

_EXACTLY = Settings.checked("all", evaluation="exact")
# The referee prices a set, so our own solvers need hardly any sample. A plug-in may choose by it.
_OURS = Settings.checked("all", trials=32)
_PLUG_INS = Settings.checked("all")
_MOST_DIGITS = 10**7  # ClaimCases × n², so that a large instance is not left out for its sample.


class ClaimCase:
    """`solver` takes the place of the paper's algorithm, if it is given."""

    def __init__(self, instance: Instance, budget: float, solver: Solver | None = None) -> None:
        self.instance, self.budget, self.solver = instance, budget, solver
        self.patience = DEFAULT_SOLVER_SECONDS  # How long ADAPT may take before a set stands in.
        self.problem: Problem = problem_of(instance)
        self.case = case_of(CaseCache(self.problem), Terms(budget), _EXACTLY)
        self.referee = Referee(instance)
        self.remarks: set[str] = set()  # On how a solver in the paper's place was judged.

    def with_solver(self, solver: Solver | None) -> "ClaimCase":
        """It shares this case's optima."""
        other = copy.copy(self)
        other.solver, other.remarks = solver, set()
        return other

    def variant(self, **keys: Any) -> "ClaimCase":
        return ClaimCase(self.instance.with_keys(**keys), self.budget, self.solver)

    def value(self, solver: str) -> float:
        """The engine's exact value, for an optimum or a bound."""

        def exactly() -> float:
            row = run_row(self.case.cache, Terms(self.budget), solver, _EXACTLY)
            if row.status != "ok" or row.approximation or row.approximate_choice:
                name = self.instance.name
                raise InputError(f"{solver} has no exact value on {name}: {row.detail}")
            return row.value

        return self.case.cache.once(("claimed", solver), exactly)

    @property
    def adapt(self) -> float:
        return self.value("adaptive_soft")

    @property
    def adapt_in_reach(self) -> bool:
        quick = replace(self.case, scorer=replace(self.case.scorer, seconds=self.patience))
        try:
            return self.patience == math.inf or bool(quick.space("soft", self.budget))
        except Skipped:
            return False

    @property
    def adapt_at_most(self) -> float:
        """ADAPT, in a problem that minimises, or else the cost of a good set within the budget.

        ADAPT could play that set. So a loss against it is real, while a pass shows nothing.
        """
        if self.adapt_in_reach:
            return self.adapt

        def widest_set() -> float:
            costs = self.problem.outcomes.costs
            order = np.argsort(-self.referee.spreads() / np.maximum(costs, 1e-300), kind="stable")
            chosen = order[np.cumsum(costs[order]) <= with_slack(self.budget)]
            probed = np.isin(np.arange(self.problem.n), chosen)
            return Run(self, "", self.case.set_result(probed, Estimate.exact(math.nan))).cost()

        try:
            return self.case.cache.once("the widest set", widest_set)
        except Skipped:
            return self.adapt

    @property
    def leaves_some(self) -> bool:
        """Whether the budget covers the dearest probe, but not all of them."""
        costs = self.problem.outcomes.costs
        return bool(costs.max() <= self.budget < costs.sum())

    def could_exceed(self, bound: float) -> bool:
        """Each probe adds at most the best single item, so few probes cap a packing's ratios."""
        cheapest = float(self.problem.outcomes.costs.min())
        return self.leaves_some and self.problem.n > bound and self.budget > bound * cheapest

    def run(self, paper: str) -> "Run":
        """What the paper's solver of this name does, or the solver in its place."""
        solver = self.solver or SOLVERS[paper]
        if objection := solver.objection(self.problem):
            raise Skipped(f"it does not apply: {objection}")
        case = case_of(self.case.cache, Terms(self.budget), _OURS if solver.built_in else _PLUG_INS)
        if self.solver:
            trials = min(case.scorer.trials, max(_OURS.trials, _MOST_DIGITS // self.problem.n**2))
            scorer = replace(case.scorer, seconds=DEFAULT_SOLVER_SECONDS, trials=trials)
            case = replace(case, scorer=scorer, remedy="judge it on an instance of your own")
        try:
            with clock.limited(_EXACTLY.time_limit):
                result = solver.run(case)
        except Overrun as overrun:
            raise Skipped(str(overrun)) from None
        except Exception as error:
            if solver.built_in or isinstance(error, Skipped):
                raise
            failure = f"{type(error).__name__}: {error}"
            raise InputError(f"{solver.name} failed on {self.instance.name}: {failure}") from error
        if result.one_draw:
            self.remarks.add(f"the solver is judged on {ONE_DRAW}")
        return Run(self, solver.name, result)


ClaimCases = Callable[[], Iterator[ClaimCase]]


@dataclass(frozen=True)
class Run:
    tried: ClaimCase
    name: str
    result: Result
    _solutions: dict[bytes, Any] = field(default_factory=dict)

    @property
    def probed(self) -> Mask:
        if self.result.probed is None:
            raise Skipped("it adapts or draws lots, and the claim is about one set")
        return self.result.probed

    @property
    def spend(self) -> float:
        if self.result.probed is None:
            return (self.result.spend or 0.0) - CLEAR_ERRORS * self.result.estimate.spend_error
        return self.tried.referee.cost(self.result.probed)

    def keeps(self, budgets: float) -> bool:
        return self.spend <= with_slack(with_slack(budgets * self.tried.budget))

    @property
    def leaves_some(self) -> bool:
        """Buying every probe proves nothing."""
        return self.tried.leaves_some and not (
            self.result.probed is not None and self.result.probed.all()
        )

    @property
    def decide(self) -> Callable[[Problem, States], Any] | None:
        """The solver's own second stage, unless it takes the best solution."""
        return self.result.plans[0].decide if len(self.result.plans) == 1 else None

    def solution(self, state: States) -> Any:
        if (key := state.tobytes()) not in self._solutions:
            problem = self.tried.problem
            self._solutions[key] = (self.decide or type(problem).solution)(problem, state)
        return self._solutions[key]

    def _adaptive_value(self) -> float:
        """A sample can show that a claim fails only if even its favourable end does."""
        estimate = self.result.estimate
        if estimate.approximation:
            raise Skipped("its policy has no exact value")
        if estimate.method != "exact":
            self.tried.remarks.add("a sampled value counts by the better end of its 95% interval")
        return estimate.high if self.tried.problem.sense == "max" else estimate.low

    def cost(self, centres: int = 0) -> float:
        """The expected objective, in a problem that minimises."""
        if self.result.probed is None:
            return self._adaptive_value()
        referee = self.tried.referee
        return math.fsum(
            chance * referee.price(state, self.solution(state), centres)
            for state, chance in referee.outcomes(self.probed)
        )

    def profit(self) -> float:
        """The expected profit of packing the probed items fractionally."""
        if self.result.probed is None:
            return self._adaptive_value()
        return self.tried.referee.fractional_profit(self.probed)
