"""A problem on an instance that lists scenarios.

A state means the scenarios that agree with it, so a probe also tells about the unprobed items.
None of the problem's own shortcuts or bounds carry over, since they rest on independence.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.scenarios.groups import Listing
from probegap.engine.scenarios.scenario_space import GroupObjective, ScenarioSpace
from probegap.engine.space import Space
from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import Skipped
from probegap.model.instance import Instance
from probegap.problems.core.abilities import Abilities
from probegap.problems.core.group_means import at_means
from probegap.problems.core.joint import JointStage, ScenarioModel
from probegap.problems.core.problem import Problem
from probegap.problems.core.second_stage import SecondStage

_SHARED = ("name", "sense", "keys", "item_keys", "on_points", "objective_has_values_unit")


def joint_stages(problem: Problem) -> list[JointStage]:
    """An independent problem's ways to solve the second stage over weighted rows, best first."""
    if own := problem.abilities().joint_stages:
        return own()
    if problem.interleaved:
        raise Skipped("placing unprobed items relies on independence; use selection=probed")
    if not problem.linear_in_values:
        raise Skipped(f"{problem.name} relies on independence, unless it sets linear_in_values")
    return at_means(problem)


class Correlated(Problem):
    def __init__(self, instance: Instance, kind: type[Problem]) -> None:
        assert instance.scenarios is not None
        vars(self).update({name: getattr(kind, name) for name in _SHARED})
        super().__init__(instance)
        self.independent = kind(replace(instance, scenarios=None))
        table, chances = instance.scenarios.table, instance.scenarios.chances
        digits = [
            np.searchsorted(item.values, table[:, at]) for at, item in enumerate(instance.items)
        ]
        self.listing = Listing(self.outcomes, np.column_stack(digits), table, chances)
        self._model = ScenarioModel(
            self.listing, self.sign, self.independent, lambda: joint_stages(self.independent)
        )

    def on_instance(self, instance: Instance) -> "Correlated":
        return Correlated(instance, type(self.independent))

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

    def stop_solution(self, state: States) -> Any:
        return self.solution(state)

    def realised(self, solution: Any, values: Floats) -> float:
        return self.independent.realised(solution, values)

    def _spaces(self) -> list[Space]:
        stage = self._exact_stage()
        objective = GroupObjective(
            lambda groups: self.sign * stage.values(groups),
            stage.seconds,
            # A plug-in's objective may care which items were probed.
            needs_probes=self.probed_only or not self.independent.abilities().joint_stages,
        )
        return [ScenarioSpace(self.listing, objective, self.rules_of_probing)]

    def abilities(self) -> Abilities:
        own = self.independent.abilities()
        return Abilities(
            spaces=self._spaces,
            greedy_variant=own.greedy_variant,
            metric=own.metric,
            scenarios=self._model,
        )

    @cached_property
    def worth_probing(self) -> Mask:
        return self.independent.worth_probing
