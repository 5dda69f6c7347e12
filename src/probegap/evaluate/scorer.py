"""The value of a set, or of anything that can be played in a world.

A *world* is one outcome for every item. Where the worlds that matter are few, we go through them
all and the value is exact. Otherwise we sample them, and every solver meets the same sample.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from probegap.engine.identical.tallies import tallied_worlds, tally_count
from probegap.engine.outcomes import once_each, product
from probegap.engine.scenarios.groups import Groups
from probegap.evaluate import controls
from probegap.evaluate.estimate import Estimate, standard_error, weighted_mean
from probegap.evaluate.patterns import Pattern, find_patterns
from probegap.evaluate.worlds import TestedWorlds, Worlds
from probegap.model import limits
from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import Skipped
from probegap.model.seeds import stream
from probegap.problems import Problem
from probegap.problems.core.joint import ScenarioModel
from probegap.problems.core.second_stage import ONE_STATE_SECONDS, SecondStage
from probegap.runtime import cost
from probegap.runtime.kernels import in_pieces

Evaluation = Literal["auto", "exact", "monte_carlo"]

INSTANT_SECONDS = 0.01
CHEAP_SECONDS = 1.0
SAMPLING_SECONDS = 10.0
PILOT_TRIALS = 2_000
PLAYING_PASSES = 6  # Playing a policy takes about this many array operations for each item.
LARGEST_SETUP_SECONDS = 60.0
REMEDIES = {True: "use evaluation=monte_carlo", False: "lower trials"}  # By whether it is exact.

# Maps worlds to what the policy ends with, and to what it spends.
Playout = Callable[[States], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Precision:
    """Sample until `width` of the estimate is at most `wanted`."""

    wanted: float
    width: Callable[[Estimate], float]


@dataclass(frozen=True)
class _Route:
    """How a set would be scored with one second stage, and how long that may take."""

    stage: SecondStage
    exactly: bool
    seconds: float
    patience: float


@dataclass(frozen=True)
class Scorer:
    problem: Problem
    seed: int = 0
    evaluation: Evaluation = "auto"
    trials: int = 10_000
    seconds: float = 20.0  # Work predicted to take longer is skipped.
    precision: Precision | None = None
    price: float = 0.0  # Charged on what a policy spends as it is played. `set` leaves it out.
    control: controls.Control | None = None
    # For one of a solver's many draws: its share of the time, and the worlds that it is scored on.
    share: float = 1.0
    sample: Callable[[], tuple[States, Floats]] | None = None

    @property
    def cheap_seconds(self) -> float:
        """Exactness that takes no longer than this is always worth it."""
        return CHEAP_SECONDS * self.share

    @property
    def patience(self) -> float:
        """How long scoring may take before an approximate second stage stands in."""
        exactly = self.evaluation == "exact"
        return self.seconds if exactly else min(self.seconds, SAMPLING_SECONDS * self.share)

    @property
    def least_net_value(self) -> float:
        return -math.inf if self.price and self.problem.sense == "max" else self.problem.least_value

    def net(self, values: Any, spends: Any) -> Any:
        return values - self.problem.sign * self.price * spends

    @cached_property
    def _swings(self) -> Floats:
        problem = self.problem
        if problem.on_points:
            return np.ones(problem.outcomes.probs.shape)
        return np.abs(problem.values[:, :-1] - problem.means[:, None]) / (
            np.abs(problem.values[: problem.instance.n]).max() or 1
        )

    def worlds(self, purpose: str) -> Worlds:
        if self.problem.abilities().scenarios:
            raise Skipped("sampling relies on independence, but this instance lists scenarios")
        if tests := self.problem.abilities().tests:
            return TestedWorlds(tests.outcomes, self._swings, self.seed, purpose)
        return Worlds(self.problem.outcomes, self._swings, self.seed, purpose)

    def world_count(self, drawn: Mask) -> float:
        return product(self.problem.outcomes.counts[drawn])

    def exact_seconds(self, stage: SecondStage, probed: Mask) -> float:
        if stage.setup_seconds > LARGEST_SETUP_SECONDS:
            return math.inf
        each = stage.seconds + cost.seconds(enumerated_digit=self.problem.n)
        return stage.setup_seconds + self.world_count(stage.drawn(probed)) * each

    def sampled_seconds(self, stage: SecondStage, probed: Mask, trials: int) -> float:
        if stage.setup_seconds > LARGEST_SETUP_SECONDS:
            return math.inf
        distinct = min(trials, self.world_count(stage.drawn(probed)))
        drawing = cost.seconds(sampled_digit=trials * self.problem.n)
        return stage.setup_seconds + distinct * stage.seconds + drawing

    def set(self, probed: Mask) -> Estimate:
        """The value of the best solution after probing these items."""
        abilities = self.problem.abilities()
        if model := abilities.scenarios:
            return self.over_groups(model, [model.listing.partition(probed)])
        if abilities.tests and not self.sample and (same := abilities.tests.equivalent_set(probed)):
            return replace(self, problem=same[0], control=None).set(same[1])
        formula = abilities.set_formula
        if formula and (self.evaluation != "monte_carlo" or self.world_count(probed) == 1):
            return Estimate.exact(self.problem.sign * formula().reward(probed))
        stages = self.problem.second_stages(probed)
        if self._gains_from_tallies(stages[0], probed):
            with suppress(Skipped):
                return Estimate.exact(self.tallied(stages[0], probed), stages[0].approximation)
        return self.first_of(stages, probed)

    def tallied_seconds(self, stage: SecondStage, probed: Mask) -> float:
        """Only the best solution is sure to treat identical items alike, so only it may ask."""
        problem = self.problem
        if stage.approximation or stage.also_draws is not None or stage.setup_seconds:
            return math.inf
        each = stage.seconds + cost.seconds(numpy_digit=problem.n * problem.outcomes.counts.max())
        return tally_count(problem.outcomes, problem.groups, probed) * each

    def _gains_from_tallies(self, stage: SecondStage, probed: Mask) -> bool:
        plain = self.exact_seconds(stage, probed)
        if plain <= INSTANT_SECONDS or len(self.problem.groups) == self.problem.n:
            return False
        tallied = self.tallied_seconds(stage, probed)
        sampled = self.sampled_seconds(stage, probed, self.trials)
        return tallied < min(plain, self.patience) and self.prefers_exact(tallied, sampled)

    def over_groups(
        self, model: ScenarioModel, ends: list[Groups], proven: bool = False
    ) -> Estimate:
        """The scenarios are listed already, so every `evaluation` goes through them all."""
        sizes = sum(map(len, ends)), sum(len(groups.members) for groups in ends)
        failure = Skipped()
        times = {
            stage: stage.seconds(*sizes)
            for stage in model.stages
            if not (proven and stage.approximation)
        }
        quick = [stage for stage, seconds in times.items() if seconds <= self.patience]
        for stage in quick or [min(times, key=times.__getitem__)]:
            self.require(times[stage], "use fewer scenarios")
            try:
                value = math.fsum(model.value(stage, groups) for groups in ends)
                return Estimate.exact(value, stage.approximation)
            except Skipped as unproven:
                failure = unproven
        raise failure

    def first_of(self, stages: list[SecondStage], probed: Mask) -> Estimate:
        """Score a set with the first of these ways that is affordable, or else the cheapest."""
        routes = [self._route(stage, probed) for stage in stages]
        affordable = [route for route in routes if route.seconds <= route.patience]
        failure = Skipped()
        for route in affordable or [min(routes, key=lambda route: route.seconds)]:
            self.require(route.seconds, REMEDIES[route.exactly])
            stage = route.stage
            try:
                playout = self._playout_of(stage, probed)
                if route.exactly and stage.only_estimates:
                    return self.in_every_world(playout, stage.approximation)[0]
                if route.exactly:
                    return Estimate.exact(self.enumerated(stage, probed), stage.approximation)
                return self.sampled(playout, route.seconds / self.trials, stage.approximation)[0]
            except Skipped as unproven:
                failure = unproven
        raise failure

    def _route(self, stage: SecondStage, probed: Mask) -> _Route:
        exact = self.exact_seconds(stage, probed)
        sampled = self.sampled_seconds(stage, probed, self.trials)
        one_state = self.world_count(stage.drawn(probed)) == 1
        if stage.only_estimates:
            exact, sampled = (
                exact + self.playing_seconds(math.inf),
                sampled + self.playing_seconds(self.trials),
            )
        exactly = (one_state and not stage.only_estimates) or self.prefers_exact(exact, sampled)
        patience = min(self.seconds, max(self.patience, ONE_STATE_SECONDS * one_state))
        return _Route(stage, exactly, exact if exactly else sampled, patience)

    def prefers_exact(self, exact_seconds: float, sampled_seconds: float) -> bool:
        if self.evaluation == "auto":
            return exact_seconds <= max(self.cheap_seconds, 1.5 * sampled_seconds)
        return self.evaluation == "exact"

    def require(self, seconds: float, remedy: str) -> None:
        if seconds > self.seconds:
            needs = f"about {seconds:.2g} s" if seconds < 1e9 else "far too long"
            raise Skipped(
                f"scoring would take {needs}, over the {self.seconds:g} s allowed; "
                f"{remedy}, or name the solver and raise time_limit"
            )

    def enumerated(self, stage: SecondStage, probed: Mask) -> float:
        return _mean(stage, self.problem.outcomes.worlds(np.flatnonzero(stage.drawn(probed))))

    def tallied(self, stage: SecondStage, probed: Mask) -> float:
        return _mean(stage, tallied_worlds(self.problem.outcomes, self.problem.groups, probed))

    def in_worlds(self, stage: SecondStage, probed: Mask, worlds: States) -> Floats:
        states = np.where(stage.drawn(probed), worlds, self.problem.outcomes.unprobed())
        return once_each(lambda rows: in_pieces(stage.values, rows, stage.seconds), states)

    def _playout_of(self, stage: SecondStage, probed: Mask) -> Playout:
        def playout(worlds: States) -> tuple[Floats, Floats]:
            if not stage.only_estimates:
                return self.in_worlds(stage, probed, worlds), np.zeros(len(worlds))
            states = np.where(probed, worlds, self.problem.outcomes.unprobed())
            return values_in(stage, states, worlds), np.zeros(len(worlds))

        return playout

    def playing_seconds(self, most_worlds: float) -> float:
        """The time to go through the items one by one, in every world or at most so many."""
        worlds = min(most_worlds, product(self.problem.outcomes.counts))
        return cost.seconds(numpy_digit=PLAYING_PASSES * self.problem.n * worlds)

    def in_every_world(self, playout: Playout, approximation: str) -> tuple[Estimate, float]:
        batches = self.problem.outcomes.worlds(np.arange(self.problem.n))
        sums = np.array([np.array(playout(worlds)) @ mass for worlds, mass in batches])
        value, spend = map(math.fsum, sums.T)
        return Estimate.exact(self.net(value, spend), approximation), spend

    def played(self, playout: Playout) -> Estimate:
        """The value of a policy that can only be played, item by item and world by world."""
        exact, sampled = self.playing_seconds(math.inf), self.playing_seconds(self.trials)
        exactly = self.prefers_exact(exact, sampled)
        self.require(exact if exactly else sampled, REMEDIES[exactly])
        if exactly:
            return self.in_every_world(playout, "")[0]
        return self.sampled(playout, self.playing_seconds(1), "")[0]

    def sampled(
        self, playout: Playout, seconds_each: float, approximation: str
    ) -> tuple[Estimate, float]:
        """The mean value and spend of a playout that takes about this long for each world."""
        outcomes, rng, found = self.problem.outcomes, stream(self.seed, "patterns"), list[Pattern]()
        if self.sample is None and outcomes.independent:
            found = find_patterns(outcomes, lambda worlds: playout(worlds)[0], seconds_each, rng)

        def run(trials: int, purpose: str) -> tuple[Estimate, float]:
            batches = [self.sample()] if self.sample else self.worlds(purpose).draw(trials, found)
            mean, spend = self._mean_over(playout, batches)
            return replace(mean, approximation=approximation, trials=trials), spend

        if self.precision is None:
            return run(self.trials, "score")
        # A separate pilot sizes the sample, so that stopping does not favour lucky draws.
        wanted, trials = self.precision.wanted, PILOT_TRIALS
        most = int(max(PILOT_TRIALS, min(limits.TRIALS, self.seconds / 2 / seconds_each)))
        width = self.precision.width(run(trials, "pilot")[0])
        while True:
            trials = int(min(most, trials * max(1.0, 1.3 * min(width / wanted, 1e6) ** 2)))
            estimate, spend = run(trials, "score")
            width = self.precision.width(estimate)
            if width <= wanted:
                return estimate, spend
            if trials == most:
                missed = f"precision {wanted:g} not reached (width {width:.2g})"
                return replace(estimate, missed_precision=missed), spend

    def _mean_over(
        self, playout: Playout, batches: Iterable[tuple[States, Floats]]
    ) -> tuple[Estimate, float]:
        def columns(worlds: States, weights: Floats) -> tuple[Floats, ...]:
            values, spends = playout(worlds)
            plain = self.net(values, spends)
            if self.control is None or not controls.can_be_fitted(worlds) or not np.ptp(plain):
                return plain, plain, spends, weights
            outcomes, luck = self.problem.outcomes, self.control.luck(worlds)
            return (
                plain,
                controls.corrected(outcomes, worlds, weights, plain, luck),
                spends,
                weights,
            )

        parts = [columns(*batch) for batch in batches]
        plain, values, spends, weights = map(np.concatenate, zip(*parts, strict=True))
        spend = np.clip((spends * weights).sum() / weights.sum(), spends.min(), spends.max())
        least = self.least_net_value if spends.any() else self.problem.least_value
        mean = replace(
            weighted_mean(values, weights, least), spend_error=standard_error(spends, weights)
        )
        if np.array_equal(plain, values):
            return mean, float(spend)
        unseen = controls.unseen_allowance(plain, weights)
        ends = mean.value, min(mean.low, mean.value - unseen), max(mean.high, mean.value + unseen)
        value, low, high = (max(least, end) for end in ends)
        return replace(mean, value=value, low=low, high=high), float(spend)


def _mean(stage: SecondStage, batches: Iterator[tuple[States, Floats]]) -> float:
    return math.fsum(
        (in_pieces(stage.values, states, stage.seconds) * mass).sum() for states, mass in batches
    )


def values_in(stage: SecondStage, states: States, worlds: States) -> Floats:
    """What the solution for each state is worth, where the world beside it is the true one."""
    if (played := stage.played) is None:
        return once_each(lambda rows: in_pieces(stage.values, rows, stage.seconds), states)
    if stage.only_estimates:  # Cutting these into pieces would solve one state again in each.
        return played(states, worlds)
    n = states.shape[1]
    both = np.hstack([states, worlds])
    return in_pieces(lambda rows: played(rows[:, :n], rows[:, n:]), both, stage.seconds)
