"""A problem fitted to some rows, with what all the candidates on those rows share."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.scenarios.groups import Groups
from probegap.io import empirical
from probegap.model.arrays import Floats, Mask
from probegap.model.errors import Skipped
from probegap.model.instance import Samples
from probegap.model.rules import Rules, Terms, with_slack
from probegap.planning.beliefs import EVERY_ROW_ALIKE, Beliefs, Smoothing
from probegap.planning.levels import Levels
from probegap.planning.validating.folds import Fold, completed
from probegap.problems import Problem, problem_of
from probegap.problems.core.correlated import joint_stages
from probegap.problems.core.group_means import at_means
from probegap.problems.core.joint import JointStage, stage_within
from probegap.problems.core.observations import as_observed, observe
from probegap.problems.core.second_stage import best_solution, within
from probegap.solvers.cache import CaseCache

# By probe: a number, a point index, or coordinates. It is None for a signal, and where it failed.
Seen = Mapping[int, Any]

# A plan makes thousands of decisions while it is validated, so each must be quick.
DECISION_SECONDS = 0.005
TYPICAL_BELIEF_ROWS = 200
CELLS_AT_ONCE, KEPT_MASKS = 100_000, 1_000


def with_values(seen: Seen) -> dict[int, Any]:
    return {item: value for item, value in seen.items() if value is not None}


def stages_over_rows(problem: Problem) -> list[JointStage]:
    """Solving at the means is a guess for some plug-ins, but the held-out rows will judge it."""
    try:
        return joint_stages(problem)
    except Skipped:
        return at_means(problem)


def quick_stage(stages: list[JointStage], groups: int, members: int) -> JointStage:
    return stage_within(stages, DECISION_SECONDS, groups, members)


class Fitted:
    """`samples.aligned` says whether its rows are joint. The *probes* are items, then signals."""

    def __init__(self, skeleton: dict[str, Any], samples: Samples, terms: Terms) -> None:
        self.skeleton, self.samples, self.terms = skeleton, samples, terms
        self.problem = problem_of(empirical.fit(skeleton, samples, "samples"))
        self.cache, self.costs = CaseCache(self.problem), self.problem.outcomes.costs
        self.features = features = samples.features
        self.names = [*self.problem.names, *(features.signals if features else ())]
        self.index_of = {name: at for at, name in enumerate(self.names)}
        self.rules = self.problem.rules_of_probing.under(terms)
        if features:
            costs = np.append(self.costs, [features.costs[name] for name in features.signals])
            self.rules = Rules(costs, features.constraints(), terms)
        self._beliefs: dict[Smoothing, Beliefs] = {}
        self._levels: dict[int, Levels] = {}
        self._allowed: dict[frozenset[int], Mask] = {}

    @cached_property
    def rows(self) -> Floats:
        return completed(self.samples.columns, self.samples.aligned, self.samples.seed)

    @cached_property
    def shuffled_rows(self) -> Floats:
        """Rows as the independent model imagines them."""
        return completed(self.samples.columns, False, self.samples.seed)

    @cached_property
    def stages(self) -> list[JointStage]:
        return stages_over_rows(self.problem)

    @cached_property
    def picks_one(self) -> bool:
        return self.problem.abilities().picks_one

    @cached_property
    def needs(self) -> Mask:
        """For each probe, itself and all that must come before it."""
        count = len(self.names)
        return np.array([self.rules.with_needs(probe, count) for probe in range(count)])

    @cached_property
    def possible(self) -> Mask:
        """The probes that the constraints allow at some point."""
        if not self.rules.constraints:
            return np.ones(len(self.names), bool)
        ready = self.rules.permitted(self.needs & ~np.eye(len(self.names), dtype=bool)).diagonal()
        return np.asarray(~(self.needs & ~ready).any(axis=1))

    def _most_probes(self, among: int) -> int:
        costs = np.sort(self.rules.costs[:among][self.possible[:among]])
        return int(np.searchsorted(costs.cumsum(), with_slack(self.terms.budget), "right"))

    @cached_property
    def depth(self) -> int:
        """No run makes more probes than this."""
        return self._most_probes(len(self.names))

    @cached_property
    def item_depth(self) -> int:
        return self._most_probes(self.problem.n)

    @cached_property
    def can_adapt(self) -> bool:
        """The context can steer even the first probe."""
        has_context = bool(self.features and self.features.context)
        return self.problem.interleaved or self.depth + has_context > 1

    def beliefs(self, smoothing: Smoothing) -> Beliefs:
        if smoothing not in self._beliefs:
            rows = self.shuffled_rows if smoothing == EVERY_ROW_ALIKE else self.rows
            self._beliefs[smoothing] = Beliefs(self.problem, rows, smoothing)
        return self._beliefs[smoothing]

    def levels(self, item: int) -> Levels:
        if item not in self._levels:
            self._levels[item] = Levels.of(empirical.present(self.samples.columns[item]))
        return self._levels[item]

    def typical(self, item: int, value: Any) -> Any:
        """The value that stands for this one's level. For a location, the nearest outcome."""
        if value is None:
            return None
        if not self.problem.on_points:
            return float(self.levels(item).typical[self.levels(item).level_of(value)])
        digit = observe(self.problem, {self.problem.names[item]: value}).state[item]
        return int(self.problem.values[item, digit])

    def named(self, seen: Seen) -> dict[str, Any]:
        return {self.names[item]: value for item, value in seen.items() if item < self.problem.n}

    def probed(self, seen: Seen) -> Mask:
        probed = np.zeros(len(self.names), bool)
        probed[list(seen)] = True
        return probed

    def mask(self, seen: Seen) -> Mask:
        """The items among those."""
        return self.probed(seen)[: self.problem.n]

    def left(self, seen: Seen) -> float:
        return with_slack(self.terms.budget) - math.fsum(self.rules.costs[list(seen)])

    def allowed_probes(self, seen: Seen) -> Mask:
        if (key := frozenset(seen)) not in self._allowed:
            if len(self._allowed) >= KEPT_MASKS:
                self._allowed.clear()
            permitted = self.rules.permitted(self.probed(seen)[None, :])[0]
            self._allowed[key] = permitted & (self.rules.costs <= self.left(seen))
        return self._allowed[key].copy()

    def allowed(self, seen: Seen) -> Mask:
        """The items among those."""
        return self.allowed_probes(seen)[: self.problem.n]

    def decide(self, seen: Seen, smoothing: Smoothing | None, prior: Floats | None = None) -> Any:
        """The best solution under that belief, or with none under the independent model."""
        problem, seen = self.problem, with_values(seen)
        if smoothing is None and not self.picks_one:
            problem, state = as_observed(problem, observe(problem, self.named(seen)))
            return best_solution(
                within(problem.second_stages(self.mask(seen)), DECISION_SECONDS), state
            )
        if smoothing is None:
            rows, weights = problem.means[None, :].copy(), np.ones(1)
        else:
            rows, weights = self.beliefs(smoothing).given(seen, prior)
        stages, values = self.stages, list(seen.values())
        if problem.on_points:
            problem, state = as_observed(problem, observe(problem, self.named(seen)))
            stages, values = stages_over_rows(problem), list(problem.known(state)[list(seen)])
        rows[:, list(seen)] = values
        stage, belief = (
            quick_stage(stages, 1, TYPICAL_BELIEF_ROWS),
            Groups.whole(rows, weights, self.mask(seen)),
        )
        try:
            return stage.solution(belief)
        except Skipped:
            return stages[-1].solution(belief)

    def picks(self, items: list[int], values: Floats, smoothing: Smoothing) -> Iterator[Any]:
        """What `decide` gives where one item is picked, for many rows that saw the same items."""
        beliefs, probed = self.beliefs(smoothing), self.mask(dict.fromkeys(items))
        step = max(1, CELLS_AT_ONCE // beliefs.table.size)
        for start in range(0, len(values), step):
            for means in beliefs.means_given(items, values[start : start + step]):
                yield self.stages[0].solution(Groups.whole(means[None], np.ones(1), probed))

    def on_fold(self, fold: Fold) -> "Fitted":
        features = self.features and self.features.on_rows(fold.fitting_rows)
        samples = replace(self.samples, columns=fold.fitting, features=features)
        return Fitted(self.skeleton, samples, self.terms)
