"""The work that all rows of one instance share."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from probegap.engine.identical.counts import Counts
from probegap.engine.layers.by_budget import Layers
from probegap.engine.layers.permitted_sets import Listings, PermittedInTable, PermittedLayers
from probegap.engine.outcomes import product
from probegap.engine.restricted import Restricted
from probegap.engine.space import Space, Work
from probegap.engine.table.two_point_table import table_for, waves_for
from probegap.model.arrays import quietly
from probegap.problems import PROBLEMS, Problem
from probegap.runtime.kernel_forms import Size

Value = TypeVar("Value")

SMALL_BYTES = 64 * 2**20
TINY_ITEMS = 7
TINY_STATES = 3**TINY_ITEMS
TINY_SECONDS = 1e-3  # For all stop values, when compiled.
SMALL_ITEMS, SMALL_STATES = 12, 1_100_000


class CaseCache:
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
        """Every exact method that applies, the problem's own first."""
        problem = self.problem
        if problem.interleaved or problem.abilities().scenarios or problem.instance.tests:
            return problem.abilities().spaces()
        outcomes, objective = problem.outcomes, self.layers.objective
        if problem.instance.constraints:
            listings = Listings(problem.rules_of_probing, problem.groups)
            kinds = [PermittedLayers, *[PermittedInTable] * bool(objective.whole_table)]
            return [kind(outcomes, objective, listings) for kind in kinds]
        general = [table_for(outcomes, objective), self.layers, waves_for(outcomes, objective)]
        if len(problem.groups) < problem.n:
            general.append(Counts(outcomes, objective, problem.groups))
        if not problem.worth_probing.all():
            kept = (
                np.flatnonzero(problem.worth_probing)
                if problem.worth_probing.any()
                else np.arange(1)
            )
            general += [Restricted(make, outcomes, objective, kept) for make in (table_for, Layers)]
        return problem.abilities().spaces() + general

    @cached_property
    @quietly
    def size(self) -> Size:
        """Whether plain Python, or else numpy, solves it sooner than the compiler would."""
        problem = self.problem
        if problem.n > SMALL_ITEMS or problem.instance.scenarios:
            return Size.LARGE
        plug_in = not PROBLEMS.is_built_in(problem.name)  # Its objective is no kernel of ours.
        states = product(problem.outcomes.counts + 1)
        if states <= TINY_STATES and (plug_in or states * problem.stop_seconds() <= TINY_SECONDS):
            return Size.TINY
        # To pick one item, a state needs only the best value so far.
        return Size.SMALL if states <= SMALL_STATES or problem.abilities().picks_one else Size.LARGE

    def make_room(self, work: Work, space: Space) -> None:
        """Free the other spaces' tables before this one builds a large one."""
        if work.bytes <= SMALL_BYTES:
            return
        growing = work.bytes > self._reserved
        for twin in (own for own in self._memo.values() if isinstance(own, CaseCache)):
            twin.release()
        for other in self.spaces:
            if growing or other is not space:
                other.release()
        if growing and self._reserve:
            self._reserve(work.bytes)
        self._reserved = max(self._reserved, work.bytes)

    def release(self) -> None:
        """Free the tables, if any is large."""
        for space in self.spaces if self._reserved else ():
            space.release()

    def twin(self, name: str, make: Callable[[], Problem]) -> "CaseCache":
        """The cache of a problem that is derived from this one, and takes over its memory."""
        self.release()
        return self.once(name, lambda: CaseCache(make(), self._reserve))

    def forget(self, key: object) -> None:
        del self._memo[key]

    def once(self, key: object, compute: Callable[[], Value]) -> Value:
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]
