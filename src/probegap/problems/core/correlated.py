"""A problem on an instance that lists scenarios.

A state means the scenarios that agree with it, so a probe also tells about the unprobed items.
None of the problem's own shortcuts or bounds carry over, since they rest on independence.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from probegap.engine.scenarios.groups import Groups, Listing
from probegap.engine.scenarios.scenario_space import GroupObjective, ScenarioSpace
from probegap.engine.space import Space
from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import Skipped
from probegap.model.instance import Instance
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.group_means import at_means
from probegap.problems.core.joint import JointStage, ScenarioModel
from probegap.problems.core.problem import Derived, Problem
from probegap.problems.core.second_stage import SecondStage


def joint_stages(problem: Problem) -> list[JointStage]:
    """An independent problem's ways to solve the second stage over weighted rows, best first."""
    if own := problem.abilities().joint_stages:
        return own()
    if problem.interleaved:
        raise Skipped("placing unprobed items relies on independence; use selection=probed")
    if not problem.linear_in_values:
        raise Skipped(f"{problem.name} relies on independence, unless it sets linear_in_values")
    return at_means(problem)


class Correlated(Derived):
    def __init__(self, instance: Instance, kind: type[Problem]) -> None:
        assert instance.scenarios is not None
        super().__init__(instance, kind)
        table, chances = instance.scenarios.table, instance.scenarios.chances
        digits = [
            np.searchsorted(item.values, table[:, at]) for at, item in enumerate(instance.items)
        ]
        self.listing = Listing(self.outcomes, np.column_stack(digits), table, chances)
        self._model = ScenarioModel(self.listing, self.sign, self.plain, self._stages)

    def _stages(self) -> list[JointStage]:
        """A signal splits the scenarios, but the solution never sees its column."""
        stages, kept = joint_stages(self.plain), self.chosen_from
        table = np.ascontiguousarray(self.listing.table[:, kept])

        def on_items(function: Callable[[Groups], Any], groups: Groups) -> Any:
            return function(replace(groups, table=table, probed=groups.probed.take(kept, axis=1)))

        if len(kept) == self.n:
            return stages
        return [
            replace(s, values=partial(on_items, s.values), solution=partial(on_items, s.solution))
            for s in stages
        ]

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        def on_states(stage: JointStage) -> SecondStage:
            return SecondStage(
                lambda states: stage.values(self.listing.groups_of(states)),
                lambda state: stage.solution(self.listing.groups_of(state[None, :])),
                stage.seconds(1, len(self.listing)),
                stage.approximation,
            )

        return [on_states(stage) for stage in self._model.stages]

    def _exact_stage(self) -> JointStage:
        rows = len(self.listing)
        return min(self._model.stages, key=lambda s: (bool(s.approximation), s.seconds(rows, rows)))

    def stop_values(self, states: States) -> Floats:
        return self._exact_stage().values(self.listing.groups_of(states))

    def _spaces(self) -> list[Space]:
        stage = self._exact_stage()
        objective = GroupObjective(
            lambda groups: self.sign * stage.values(groups),
            stage.seconds,
            # A plug-in's objective may care which items were probed.
            needs_probes=self.probed_only or not self.plain.abilities().joint_stages,
        )
        return [ScenarioSpace(self.listing, objective, self.rules_of_probing)]

    def abilities(self) -> Abilities:
        own = self.plain.abilities()
        return Abilities(
            spaces=self._spaces,
            # On the paper's variant, in which only probed items count, a signal gains nothing.
            greedy_variant=None if self.instance.has_signals else own.greedy_variant,
            metric=own.metric,
            scenarios=self._model,
        )

    @cached_property
    def worth_probing(self) -> Mask:
        worth = np.ones(self.n, bool)
        worth[self.chosen_from] = self.plain.worth_probing
        return worth
