"""A problem on an instance that lists scenarios.

A state means the scenarios that agree with it, so a probe also tells about the unprobed items.
None of the problem's own shortcuts or bounds carry over, since they rest on independence.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.scenario_space import GroupObjective, ScenarioSpace
from probegap.engine.scenarios import Groups, Listing
from probegap.engine.space import Space
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import Skipped
from probegap.model.instance import Instance
from probegap.problems.abilities import Abilities
from probegap.problems.built_in import BuiltIn
from probegap.problems.core import Problem
from probegap.problems.joint import GROUPS_AT_ONCE, JointStage, at_means
from probegap.problems.second_stage import SecondStage

_SHARED = ("name", "sense", "keys", "item_keys", "on_points", "objective_has_values_unit")


def joint_stages(problem: Problem) -> list[JointStage]:
    """An independent problem's ways to solve the second stage over weighted rows, best first."""
    if own := problem.abilities().joint_stages:
        return own()
    if problem.interleaved:
        raise Skipped("placing unprobed items relies on independence; use selection=probed")
    if isinstance(problem, BuiltIn) and problem.linear_in_values:
        return at_means(problem, GROUPS_AT_ONCE)
    if not problem.linear_in_values:
        raise Skipped(f"{problem.name} relies on independence, unless it sets linear_in_values")
    return at_means(problem)


class Correlated(Problem):
    def __init__(self, instance: Instance, kind: type[Problem]) -> None:
        assert instance.scenarios is not None
        vars(self).update({name: getattr(kind, name) for name in _SHARED})
        super().__init__(instance)
        # The same items, each with its own distribution and nothing to do with the others.
        self.independent = kind(replace(instance, scenarios=None))
        table, chances = instance.scenarios.table, instance.scenarios.chances
        digits = [
            np.searchsorted(item.values, table[:, at]) for at, item in enumerate(instance.items)
        ]
        self.listing = Listing(self.outcomes, np.column_stack(digits), table, chances)

    def on_instance(self, instance: Instance) -> "Correlated":
        return Correlated(instance, type(self.independent))

    @cached_property
    def stages(self) -> list[JointStage]:
        return joint_stages(self.independent)

    def stage_within(self, seconds: float, groups: float, members: float) -> JointStage:
        """The best way that does this much work in that time, or else the fastest."""
        quick = [stage for stage in self.stages if stage.seconds(groups, members) <= seconds]
        return quick[0] if quick else min(self.stages, key=lambda s: s.seconds(groups, members))

    def value(self, stage: JointStage, groups: Groups) -> float:
        return math.fsum(stage.values(groups) * groups.masses)

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        def on_states(stage: JointStage) -> SecondStage:
            return SecondStage(
                lambda states: stage.values(self.listing.groups_of(states)),
                lambda state: stage.solution(self.listing.groups_of(state[None, :])),
                stage.seconds(1, len(self.listing)),
                stage.approximation,
            )

        return [on_states(stage) for stage in self.stages]

    def _exact_stage(self) -> JointStage:
        rows = len(self.listing)
        return min(self.stages, key=lambda s: (bool(s.approximation), s.seconds(rows, rows)))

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
            needs_probes=self.probed_only or not isinstance(self.independent, BuiltIn),
        )
        return [ScenarioSpace(self.listing, objective)]

    def abilities(self) -> Abilities:
        own = self.independent.abilities()
        return Abilities(spaces=self._spaces, greedy_variant=own.greedy_variant, metric=own.metric)

    @cached_property
    def groups(self) -> list[Ints]:
        return list(np.arange(self.n)[:, None])

    @cached_property
    def worth_probing(self) -> Mask:
        return self.independent.worth_probing
