"""What a solver is given: one problem and budget, and the work shared with other solvers."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from probegap.engine.counts import Counts
from probegap.engine.layers import Layers
from probegap.engine.outcomes import STOP, Chooser
from probegap.engine.restricted import Restricted
from probegap.engine.space import Question, Space, Work
from probegap.engine.table import Table
from probegap.evaluate.estimate import Estimate, joined
from probegap.evaluate.scorer import Scorer
from probegap.model.arrays import Ints, Mask, States
from probegap.model.errors import Skipped, unknown
from probegap.model.seeds import stream
from probegap.problems import Problem
from probegap.problems.base import Stage
from probegap.solvers.base import Plan, Result

Value = TypeVar("Value")

SMALL_BYTES = 64 * 2**20


class Shared:
    """One instance's tables and partial results, kept across its budgets and solvers.

    `reserve` is called, and may wait, before more memory is taken than was reserved so far.
    """

    def __init__(self, problem: Problem, reserve: Callable[[float], None] | None = None) -> None:
        self.problem, self._reserve = problem, reserve
        self._memo: dict[object, Any] = {}
        self._reserved = 0.0

    @cached_property
    def layers(self) -> Layers:
        return Layers(self.problem.outcomes, self.problem.objective())

    @cached_property
    def spaces(self) -> list[Space]:
        problem = self.problem
        if problem.interleaved:
            return problem.spaces()
        outcomes, objective = problem.outcomes, self.layers.objective
        general: list[Space] = [Table(outcomes, objective), self.layers]
        if len(problem.groups) < problem.n:
            general.append(Counts(outcomes, objective, problem.groups))
        if not problem.worth_probing.all():
            kept = (
                np.flatnonzero(problem.worth_probing)
                if problem.worth_probing.any()
                else np.arange(1)
            )
            general += [Restricted(make, outcomes, objective, kept) for make in (Table, Layers)]
        return problem.spaces() + general

    def make_room(self, work: Work, space: Space) -> None:
        if work.bytes <= SMALL_BYTES:
            return
        growing = work.bytes > self._reserved
        for other in self.spaces:
            if growing or other is not space:
                other.release()
        if growing and self._reserve:
            self._reserve(work.bytes)
        self._reserved = max(self._reserved, work.bytes)

    def once(self, key: object, compute: Callable[[], Value]) -> Value:
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]


@dataclass(frozen=True)
class Case:
    shared: Shared
    budget: float
    scorer: Scorer
    memory: float
    remedy: str  # What lifts the limit on time.

    @property
    def problem(self) -> Problem:
        return self.shared.problem

    @property
    def seconds(self) -> float:
        """Work predicted to take longer than this is skipped."""
        return self.scorer.seconds

    def rng(self, purpose: str) -> np.random.Generator:
        """A stream that depends only on the seed and the purpose."""
        return stream(self.scorer.seed, "solver", purpose)

    def require(self, work: Work, smaller: str = "use fewer items") -> None:
        states = f"{work.states:.2g} states" if 0 < work.states < math.inf else ""
        if not work.seconds < 1e9 or not work.bytes < 1e13:
            raise Skipped(f"far too large ({states or 'too much work to count'}); {smaller}")
        needs = f"{states} need" if states else "needs"
        if work.bytes > self.memory:
            raise Skipped(
                f"{needs} about {work.bytes / 2**30:.2g} GiB, over memory_limit="
                f"{self.memory / 2**30:.3g} GiB; {smaller}"
            )
        if work.seconds > self.seconds:
            raise Skipped(
                f"{needs} about {work.seconds:.2g} s, over the {self.seconds:g} s allowed; "
                f"{self.remedy}, or {smaller}"
            )

    def space(self, question: Question, budget: float) -> Space:
        """The exact method predicted to be fastest among those that fit in memory."""
        offers = [(w, s) for s in self.shared.spaces if (w := s.work(question, budget)) is not None]
        work, space = min(offers, key=lambda o: (o[0].bytes > self.memory, o[0].seconds))
        self.require(work, self.smaller(budget_helps=question != "soft" and budget < math.inf))
        self.shared.make_room(work, space)
        return space

    def smaller(self, budget_helps: bool) -> str:
        outcomes = "a lower support" if self.problem.instance.cut else "fewer outcomes"
        return f"use {'a lower budget, ' * budget_helps}fewer items or {outcomes}"

    def probe(self, items: Iterable[int | str] | Ints, detail: str = "") -> Result:
        """The result of probing these items, by position or name, and then deciding optimally."""
        probed, index_of = np.zeros(self.problem.n, bool), self.problem.index_of
        for item in items:
            if isinstance(item, str) and item not in index_of:
                raise unknown("item", item, index_of)
            probed[index_of[item] if isinstance(item, str) else item] = True
        return self.set_result(probed, self.score(probed), detail)

    def score(self, probed: Mask) -> Estimate:
        if self.scorer.precision:
            return self.scorer.set(probed)
        key = ("set", probed.tobytes(), self.scorer.evaluation, self.scorer.trials, self.seconds)
        return self.shared.once(key, lambda: self.scorer.set(probed))

    def staged(self, probed: Mask, stage: Stage, detail: str) -> Result:
        estimate, detail = self.scorer.first_of(stage.payoffs), joined(detail, stage.description)
        return self.set_result(probed, estimate, detail, stage.solution)

    def set_result(
        self,
        probed: Mask,
        estimate: Estimate,
        detail: str = "",
        decide: Callable[[Any, States], Any] | None = None,
    ) -> Result:
        plan = Plan(lambda: self.set_chooser(probed), decide=decide)
        spend = math.fsum(self.problem.outcomes.costs[probed])
        return Result(estimate, spend, probed, detail, (plan,))

    def set_chooser(self, probed: Mask) -> Chooser:
        def choose(states: States) -> Ints:
            waiting = probed & (states == self.problem.outcomes.counts)
            return np.where(waiting.any(axis=1), waiting.argmax(axis=1), STOP)

        return choose
