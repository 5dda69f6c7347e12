"""The expected largest load on identical machines (Appendix E)."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine import clock
from probegap.engine.maximum import Maximum
from probegap.engine.outcomes import product
from probegap.engine.space import Objective
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.errors import Skipped
from probegap.model.keys import Key, whole
from probegap.problems import assignments, effective_sizes
from probegap.problems.base import (
    ONE_STATE_SECONDS,
    Inner,
    Payoff,
    Problem,
    Rounding,
    Stage,
    register_problem,
)
from probegap.problems.programs import as_whole, solve_cp_sat

LARGEST_SUPPORT = 2**21
LARGEST_FOR_CP_SAT = 60

# Maps states to the machine of each job.
Assigner = Callable[[States], Ints]


@register_problem
class Makespan(Problem):
    name = "makespan"
    sense = "min"
    symmetric = True
    keys = {"machines": Key(whole(1, 100_000))}
    lp_factor = 4
    lp_is_bound = False

    @cached_property
    def machines(self) -> int:
        """Machines beyond one a job would stand idle."""
        return int(min(self.instance.keys["machines"], self.n))

    @classmethod
    def random_keys(
        cls, means: Floats, rng: np.random.Generator
    ) -> tuple[dict[str, Any], dict[str, list[Any]]]:
        return {"machines": max(2, round(math.sqrt(len(means))))}, {}

    def listed(self, machine_of: Ints) -> list[list[str]]:
        return [self.named(machine_of == m) for m in range(self.instance.keys["machines"])]

    def realised(self, solution: list[list[str]], values: Floats) -> float:
        return float(max(sum(values[self.index_of[name]] for name in jobs) for jobs in solution))

    def _inner(self, solve: Callable[[States], tuple[Floats, Ints]], seconds: float) -> Inner:
        return Inner(
            lambda states: solve(states)[0],
            lambda state: self.listed(solve(state[None, :])[1][0]),
            seconds,
        )

    def inners(self, probed: Mask | None = None) -> list[Inner]:
        counts, machines = self.outcomes.counts, self.machines
        if machines == 1:
            return [self._inner(lambda s: (self.known(s).sum(axis=1), 0 * s.astype(int)), 1e-7)]
        support = product(counts if probed is None else np.where(probed, 1, counts))
        seconds = math.inf
        if support <= LARGEST_SUPPORT:
            ways = 1.0 if machines == self.n else assignments.count(self.n, machines)
            effort = 3e-9 if support == 1 else 4e-9 * machines * support ** (1 / machines + 0.1)
            seconds = ways * effort + 2e-7 * self.n
        shared = (self.values, counts, self.outcomes.probs, machines)
        inners = [self._inner(lambda states: assignments.best(states, *shared), seconds)]
        if support == 1 and self.n <= LARGEST_FOR_CP_SAT:
            inners.append(self._inner(self._with_cp_sat, 3.0))
        return inners

    def _with_cp_sat(self, states: States) -> tuple[Floats, Ints]:
        with clock.paused():
            from ortools.sat.python import cp_model

        known, machine_of = self.known(states), np.zeros(states.shape, np.int64)
        for row, lengths in enumerate(known):
            whole_lengths, model = as_whole(lengths).tolist(), cp_model.CpModel()
            least = max(*whole_lengths, -(-sum(whole_lengths) // self.machines))
            load = model.new_int_var(least, sum(whole_lengths), "load")
            on = [[model.new_bool_var("") for _ in range(self.machines)] for _ in lengths]
            for choices in on:
                model.add_exactly_one(choices)
            for jobs in zip(*on, strict=True):
                model.add(cp_model.LinearExpr.weighted_sum(jobs, whole_lengths) <= load)
            model.minimize(load)
            solver = solve_cp_sat(model, effort=2.0)
            machine_of[row] = np.argmax(
                [[solver.value(c) for c in choices] for choices in on], axis=1
            )
        return assignments.largest_loads(known, machine_of, self.machines), machine_of

    def _balanced(self, states: States) -> Ints:
        deviations = self.values[:, :-1] - self.means[:, None]
        variances = (deviations**2 * self.outcomes.probs).sum(axis=1)
        hidden = np.where(states == self.outcomes.counts, variances, 0.0)
        caution = math.sqrt(2 * math.log(self.machines))
        return assignments.balanced(self.known(states), hidden, caution, self.machines)

    def _in_each_world(self, assign: Assigner, probed: Mask, seconds: float) -> Payoff:
        """Assign on what was probed, and then let the other lengths show."""

        def values(worlds: States) -> Floats:
            states = np.where(probed, worlds, self.outcomes.unprobed())
            return assignments.largest_loads(self.known(worlds), assign(states), self.machines)

        return Payoff(values, np.ones(self.n, bool), seconds)

    def payoffs(self, probed: Mask) -> list[Payoff]:
        balanced = self._in_each_world(
            self._balanced, probed, self.n * (1e-7 + 3e-9 * self.machines)
        )
        name = "longest job first, by mean plus deviation"
        return [*super().payoffs(probed), replace(balanced, approximation=name)]

    def solution(self, state: States) -> list[list[str]]:
        for inner in self.inners(state != self.outcomes.counts):
            if inner.seconds <= ONE_STATE_SECONDS:
                try:
                    return list(inner.solution(state))
                except Skipped:
                    continue
        return self.listed(self._balanced(state[None, :])[0])

    def objective(self) -> Objective:
        objective, outcomes = super().objective(), self.outcomes
        return replace(
            objective,
            whole_table=lambda: -assignments.whole_table(self.values, outcomes, self.machines),
            whole_table_seconds=3e-9 * assignments.count(self.n, self.machines),
        )

    def gain_caps(self) -> Floats:
        """E[(X′ − X)⁺] for two independent copies: what a wrong guess of the length can add."""
        below = np.cumsum(self.outcomes.probs, axis=1)
        above = np.cumsum(self.outcomes.probs[:, ::-1], axis=1)[:, -2::-1]
        if self.values.shape[1] == 2:
            return np.zeros(self.n)
        return (np.diff(self.values[:, :-1], axis=1) * below[:, :-1] * above).sum(axis=1)

    def relaxations(self, budget: float) -> Iterator[tuple[str, float]]:
        yield "the mean load", float(self.means.sum()) / self.machines
        longest = Maximum(self.outcomes, self.values).mean(np.ones(self.n, bool), 0.0)
        yield "the longest job", longest

    def lp_seconds(self) -> float:
        return 1e-4 * self.n

    def rounding(self, budget: float) -> Rounding:
        machines = self.instance.keys["machines"]
        probed, load = effective_sizes.outliers(self.values, self.outcomes, machines, budget)
        return Rounding(probed, load, math.nan)

    def _by_effective_size(self, states: States) -> Ints:
        return effective_sizes.assign(states, self.values, self.outcomes, self.machines)

    def paper_stage(self, rounding: Rounding) -> Stage:
        seconds = 1e-7 * self.n * (self.outcomes.probs.shape[1] + self.machines / 10)
        return Stage(
            [self._in_each_world(self._by_effective_size, rounding.probed, seconds)],
            lambda problem, state: problem.listed(problem._by_effective_size(state[None, :])[0]),
            "list scheduling by effective size",
        )
