"""A problem on an instance with tests. Its states have a digit for each item and each test."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from probegap.engine.outcomes import product
from probegap.engine.space import Space
from probegap.engine.tested.belief_space import BeliefSpace
from probegap.engine.tested.posteriors import TestedOutcomes
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.instance import Instance, distribution
from probegap.problems.core import tested_stages
from probegap.problems.core.abilities import Abilities, TestModel
from probegap.problems.core.built_in import BuiltIn
from probegap.problems.core.probe_gains import ProbeGains
from probegap.problems.core.problem import Derived, Problem
from probegap.problems.core.second_stage import SecondStage, fastest_exact

MOST_READINGS = 4_096  # Of one item's tests together, for a set to be valued by formula.


class Tested(Derived):
    outcomes: TestedOutcomes

    def __init__(self, instance: Instance, kind: type[Problem]) -> None:
        super().__init__(instance, kind)
        tests, plain = instance.tests, self.plain
        shape = len(tests), plain.outcomes.probs.shape[1], max(len(test.probs) for test in tests)
        likelihoods = np.zeros(shape)
        for table, test in zip(likelihoods, tests, strict=True):
            table[: len(test.likelihoods), : len(test.probs)] = test.likelihoods
        owners = np.append(np.arange(plain.n), [test.of for test in tests])
        self.outcomes = TestedOutcomes.of(self.outcomes, owners, likelihoods)
        # Our own problems then use only items whose value is known.
        self._uses_readings = not (plain.probed_only and isinstance(plain, BuiltIn))

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        return tested_stages.stages_after_tests(
            self.plain, self.outcomes, probed, self._uses_readings
        )

    def stop_values(self, states: States) -> Floats:
        return fastest_exact(self.second_stages()).values(states)

    def stop_seconds(self) -> float:
        return fastest_exact(self.second_stages()).seconds

    def known(self, states: States) -> Floats:
        """An item stands at its posterior mean, and a test at its reading."""
        rows = np.atleast_2d(states)
        known = super().known(rows)
        known[:, : self.plain.n] = self.outcomes.means(rows, self.plain.values)
        return known.reshape(np.shape(states))

    @cached_property
    def groups(self) -> list[Ints]:
        """Copies of a test are alike but not independent, which is what groups promise."""
        return list(np.arange(self.n)[:, None])

    @cached_property
    def worth_probing(self) -> Mask:
        return np.append(self.plain.worth_probing, np.ones(len(self.instance.tests), bool))

    @cached_property
    def _abilities(self) -> Abilities:
        own, has_gains = self.plain.abilities(), self._uses_readings
        return Abilities(
            spaces=self._spaces,
            metric=own.metric,
            probe_gains=self._probe_gains if has_gains and own.weighted_sum else None,
            weighted_sum=own.weighted_sum,
            tests=TestModel(
                self.outcomes, self.plain, self._with_perfect_tests, self._equivalent_set
            ),
        )

    def abilities(self) -> Abilities:
        return self._abilities

    def _spaces(self) -> list[Space]:
        alike: dict[object, list[int]] = {}
        for at, test in enumerate(self.instance.tests, self.plain.n):
            roles = tuple(constraint.role(at) for constraint in self.instance.constraints)
            alike.setdefault((test.of, test.cost, test.likelihoods.tobytes(), roles), []).append(at)
        copies = list(map(np.array, alike.values()))
        return [BeliefSpace(self.outcomes, self.objective(), self.rules_of_probing, copies)]

    def _probe_gains(self) -> ProbeGains:
        if self.plain.abilities().picks_one:
            return tested_stages.gains_of_picking(self.plain, self.outcomes)
        return tested_stages.gains_at_means(self.plain, self.outcomes)

    def _with_perfect_tests(self) -> Problem:
        costs = np.full(self.plain.n, np.inf)
        hidden = [probe.rules.get("hidden", False) for probe in self.instance.probes]
        np.minimum.at(costs, self.outcomes.owners, np.where(hidden, np.inf, self.outcomes.costs))
        pairs = zip(self.plain.instance.items, costs.tolist(), strict=True)
        items = tuple(item if cost == np.inf else replace(item, cost=cost) for item, cost in pairs)
        return self.plain.on_instance(replace(self.plain.instance, items=items))

    def _equivalent_set(self, probed: Mask) -> tuple[Problem, Mask] | None:
        plain, outcomes = self.plain, self.outcomes
        items, tests = probed[: plain.n].copy(), plain.n + np.flatnonzero(probed[plain.n :])
        tests = tests[~items[outcomes.owners[tests]]]
        if not len(tests) or not self._uses_readings:
            return plain, items
        # Only in a sum does an item that is still uncertain count by its mean alone.
        if not (plain.abilities().set_formula and plain.abilities().weighted_sum):
            return None
        laws = {}
        for item in np.unique(outcomes.owners[tests]).tolist():
            own = tests[outcomes.owners[tests] == item]
            if product(outcomes.counts[own]) > MOST_READINGS:
                return None
            states, chances = map(np.concatenate, zip(*outcomes.worlds(own), strict=True))
            means = outcomes.means(states, plain.values)[:, item]
            laws[item], items[item] = distribution(means, chances), True
        return tested_stages.with_laws(plain, laws), items
