"""The makespan on identical machines (the paper's Appendix E).

Each item is a job of random length. A solution assigns every job to a machine before the unprobed
lengths show, and it costs the expected load of the fullest machine.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.maximum import Maximum
from probegap.engine.outcomes import product
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.keys import Key, whole
from probegap.problems.core.abilities import Abilities, PaperStage, Rounding
from probegap.problems.core.built_in import BuiltIn
from probegap.problems.core.joint import JointStage
from probegap.problems.core.registry import register_problem
from probegap.problems.core.second_stage import SecondStage
from probegap.problems.core.whole_table import WholeTable
from probegap.problems.scheduling import assignments, effective_sizes, joint_loads, pooling
from probegap.problems.scheduling.makespan_gains import makespan_gains
from probegap.problems.scheduling.makespan_hindsight import makespan_hindsight
from probegap.runtime import cost
from probegap.runtime.kernel_forms import Size, sized

LARGEST_SUPPORT = 2**21
LARGEST_FOR_CP_SAT = 60
LONGEST_SURPRISE = 0.35  # As a share of the mean load.

# Maps states to the machine of each job.
Assigner = Callable[[States], Ints]


@register_problem
class Makespan(BuiltIn):
    name = "makespan"
    sense = "min"
    keys = {"machines": Key(whole(1, 100_000))}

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

    def second_stages(self, probed: Mask | None = None) -> list[SecondStage]:
        if probed is None:
            return self._exact_stages(product(self.outcomes.counts))
        seconds = self.n * cost.seconds(sorted_job=1, machine_comparison=self.machines)
        balanced = self.played_out(self._balanced, probed, seconds)
        exchanges = cost.seconds(job_exchange=self.n * (self.n + 4 * self.machines))
        pooled = self.played_out(self._pooled, probed, seconds + exchanges)
        return [
            *self._exact_stages(product(np.where(probed, 1, self.outcomes.counts))),
            replace(pooled, approximation="risky jobs pooled by exchanges"),
            replace(balanced, approximation="longest job first, by mean plus deviation"),
        ]

    def _exact_stages(self, hidden_worlds: float) -> list[SecondStage]:
        """`hidden_worlds` is the number of joint outcomes of the unprobed jobs."""
        outcomes, machines = self.outcomes, self.machines

        def stage(solve: Callable[[States], tuple[Floats, Ints]], seconds: float) -> SecondStage:
            return SecondStage(
                lambda states: solve(states)[0],
                lambda state: self.listed(solve(state[None, :])[1][0]),
                seconds,
            )

        def on_one_machine(states: States) -> tuple[Floats, Ints]:
            return self.known(states).sum(axis=1), np.zeros(states.shape, np.int64)

        def by_search(states: States) -> tuple[Floats, Ints]:
            is_quick = len(states) == 1 and self._table.is_kept
            with sized(Size.TINY if is_quick else Size.LARGE):
                return assignments.best(
                    states, self.values, outcomes.counts, outcomes.probs, machines
                )

        def by_cp_sat(states: States) -> tuple[Floats, Ints]:
            return assignments.with_cp_sat(self.known(states), machines)

        if machines == 1:
            return [stage(on_one_machine, cost.seconds(state_setup=1))]
        stages = [stage(by_search, self._search_seconds(hidden_worlds))]
        if hidden_worlds == 1 and self.n <= LARGEST_FOR_CP_SAT:
            stages.append(stage(by_cp_sat, cost.seconds(assignment_cp_sat=1)))
        return stages

    def _search_seconds(self, hidden_worlds: float) -> float:
        if hidden_worlds > LARGEST_SUPPORT:
            return math.inf
        machines = self.machines
        ways = 1.0 if machines == self.n else assignments.count(self.n, machines)
        if hidden_worlds == 1:
            return cost.seconds(assignment=ways, search_level=self.n)
        loads = machines * hidden_worlds ** (1 / machines + 0.1)
        return cost.seconds(load_outcome=ways * loads, search_level=self.n)

    def played_out(self, assign: Assigner, probed: Mask, seconds: float) -> SecondStage:
        """Assign the jobs on what was probed, and then let the other lengths show."""

        def played(states: States, worlds: States) -> Floats:
            return assignments.largest_loads(self.known(worlds), assign(states), self.machines)

        def values(worlds: States) -> Floats:
            return played(np.where(probed, worlds, self.outcomes.unprobed()), worlds)

        def solution(state: States) -> list[list[str]]:
            return self.listed(assign(state[None, :])[0])

        return SecondStage(values, solution, seconds, also_draws=~probed, played=played)

    def _balanced(self, states: States) -> Ints:
        deviations = self.values[:, :-1] - self.means[:, None]
        variances = (deviations**2 * self.outcomes.probs).sum(axis=1)
        hidden = np.where(states == self.outcomes.counts, variances, 0.0)
        caution = math.sqrt(2 * math.log(self.machines))
        return assignments.balanced(self.known(states), hidden, caution, self.machines)

    def _pooled(self, states: States) -> Ints:
        # A rare, very long outcome sets the makespan wherever it falls, so it counts only in part.
        longest = LONGEST_SURPRISE * self.means.sum() / self.machines
        deviations = np.minimum(self.values[:, :-1] - self.means[:, None], longest)
        variances = (deviations**2 * self.outcomes.probs).sum(axis=1)
        hidden = np.where(states == self.outcomes.counts, variances, 0.0)
        return pooling.pooled(self.known(states), hidden, self._balanced(states), self.machines)

    def abilities(self) -> Abilities:
        jobs = (self.outcomes, self.values, self.machines)
        return Abilities(
            table_shortcut=self._table.shortcut,
            set_formula=self._table.set_formula,
            outlier_lp=MakespanLP(self),
            probe_gains=lambda: makespan_gains(*jobs),
            hindsight=lambda: makespan_hindsight(*jobs),
            joint_stages=lambda: [self._over_rows(exactly) for exactly in (True, False)],
        )

    def _over_rows(self, exactly: bool) -> JointStage:
        return JointStage(
            lambda groups: joint_loads.best(groups, self.machines, exactly)[0],
            lambda group: self.listed(joint_loads.best(group, self.machines, exactly)[1][0]),
            cost.seconds(set_comparison=0.2),
            joint_loads.seconds(self.n, self.machines, exactly),
            "" if exactly else "moves and swaps of jobs",
        )

    @cached_property
    def _table(self) -> WholeTable:
        return WholeTable(
            self.outcomes,
            lambda: -assignments.whole_table(self.values, self.outcomes, self.machines),
            cost.seconds(assignment=assignments.count(self.n, self.machines)),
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


@dataclass
class MakespanLP:
    """The program of `effective_sizes`. It tests a guessed load only up to constant factors."""

    problem: Makespan

    spend_factor = 4
    bounds_optimum = False

    def seconds(self) -> float:
        return cost.seconds(guess_lp_item=self.problem.n)

    def value(self, budget: float) -> float:
        return self.rounding(budget).lp_value

    def rounding(self, budget: float) -> Rounding:
        problem, machines = self.problem, self.problem.instance.keys["machines"]
        probed, load = effective_sizes.outliers(problem.values, problem.outcomes, machines, budget)
        return Rounding(probed, load)

    def paper_stage(self, rounding: Rounding) -> PaperStage:
        def ways(problem: Makespan) -> list[SecondStage]:
            outcomes, machines = problem.outcomes, problem.machines

            def assign(states: States) -> Ints:
                return effective_sizes.assign(states, problem.values, outcomes, machines)

            splits = problem.n * (outcomes.probs.shape[1] + machines / 10)
            return [problem.played_out(assign, rounding.probed, cost.seconds(split_outcome=splits))]

        return PaperStage("list scheduling by effective size", ways)

    printed_stage = paper_stage  # The proof is about the schedule that the algorithm prints.
