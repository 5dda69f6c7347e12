"""Scoring sets and heuristic policies: exactly where that is cheap, else on shared worlds."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from probegap.engine.kernels import in_pieces
from probegap.engine.outcomes import STOP, Chooser, product
from probegap.evaluate.estimate import Estimate, joined, weighted_mean
from probegap.evaluate.patterns import find_patterns
from probegap.evaluate.worlds import Worlds
from probegap.model import limits
from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import Skipped
from probegap.model.seeds import stream
from probegap.problems.base import ONE_STATE_SECONDS, Inner, Payoff, Problem

Evaluation = Literal["auto", "exact", "monte_carlo"]

CHEAP_SECONDS = 1.0
SAMPLING_SECONDS = 10.0
PILOT_TRIALS = 2_000
LARGEST_SETUP_SECONDS = 60.0

# Maps worlds to what the policy ends with, and to what it spends.
Trial = Callable[[States], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Precision:
    """Sample until `width` of the estimate is at most `wanted`."""

    wanted: float
    width: Callable[[Estimate], float]


@dataclass(frozen=True)
class Scorer:
    problem: Problem
    seed: int = 0
    evaluation: Evaluation = "auto"
    trials: int = 10_000
    seconds: float = 20.0  # Work predicted to take longer is skipped.
    precision: Precision | None = None

    @cached_property
    def _swings(self) -> Floats:
        problem = self.problem
        if problem.on_points:
            return np.ones(problem.outcomes.probs.shape)
        return np.abs(problem.values[:, :-1] - problem.means[:, None]) / (problem.values.max() or 1)

    def worlds(self, purpose: str) -> Worlds:
        return Worlds(self.problem.outcomes, self._swings, self.seed, purpose)

    def _world_count(self, drawn: Mask) -> float:
        return product(self.problem.outcomes.counts[drawn])

    def exact_seconds(self, payoff: Payoff) -> float:
        if payoff.setup_seconds > LARGEST_SETUP_SECONDS:
            return math.inf
        each = payoff.seconds + 5e-9 * self.problem.n
        return payoff.setup_seconds + self._world_count(payoff.drawn) * each

    def sampled_seconds(self, payoff: Payoff, trials: int) -> float:
        if payoff.setup_seconds > LARGEST_SETUP_SECONDS:
            return math.inf
        distinct = min(trials, self._world_count(payoff.drawn))
        return payoff.setup_seconds + distinct * payoff.seconds + trials * 3e-8 * self.problem.n

    def set(self, probed: Mask) -> Estimate:
        """The value of the best solution after probing these items."""
        certain = self._world_count(probed) == 1
        form = self.problem.closed_form() if certain or self.evaluation != "monte_carlo" else None
        if form is not None:
            return Estimate.exact(self.problem.sign * form.reward(probed))
        return self.first_of(self.problem.payoffs(probed))

    def first_of(self, payoffs: list[Payoff]) -> Estimate:
        """Use the first payoff that is affordable, or else the cheapest."""
        plans = [(*self._plan(payoff), payoff) for payoff in payoffs]
        # A request for exactness waits as long as it is allowed before taking an approximation.
        patience = self.seconds if self.evaluation == "exact" else SAMPLING_SECONDS
        queue = [
            plan
            for plan in plans
            if plan[1]
            <= min(self.seconds, max(patience, ONE_STATE_SECONDS * self._single(plan[2])))
        ] or [min(plans, key=lambda plan: plan[1])]
        failure = Skipped()
        for exactly, seconds, payoff in queue:
            self._require(seconds, exactly)
            note = f"approximation: {payoff.approximation}" if payoff.approximation else ""
            try:
                if exactly:
                    return Estimate.exact(self.enumerated(payoff), note)
                return self._sampled(self._trial_of(payoff), seconds / self.trials, note)[0]
            except Skipped as unproven:
                failure = unproven
        raise failure

    def _single(self, payoff: Payoff) -> bool:
        return self._world_count(payoff.drawn) == 1

    def _plan(self, payoff: Payoff) -> tuple[bool, float]:
        exact, sampled = self.exact_seconds(payoff), self.sampled_seconds(payoff, self.trials)
        exactly = self._single(payoff) or self._prefers_exact(exact, sampled)
        return exactly, exact if exactly else sampled

    def _prefers_exact(self, exact_seconds: float, sampled_seconds: float) -> bool:
        if self.evaluation == "auto":
            return exact_seconds <= max(CHEAP_SECONDS, 1.5 * sampled_seconds)
        return self.evaluation == "exact"

    def _require(self, seconds: float, exactly: bool) -> None:
        if seconds > self.seconds:
            remedy = "use evaluation=monte_carlo" if exactly else "lower trials"
            needs = f"about {seconds:.2g} s" if seconds < 1e9 else "far too long"
            raise Skipped(
                f"scoring would take {needs}, over the {self.seconds:g} s allowed; "
                f"{remedy}, or name the solver and raise time_limit"
            )

    def enumerated(self, payoff: Payoff) -> float:
        batches = self.problem.outcomes.worlds(np.flatnonzero(payoff.drawn))
        return math.fsum(
            (in_pieces(payoff.values, states, payoff.seconds) * mass).sum()
            for states, mass in batches
        )

    def in_worlds(self, payoff: Payoff, worlds: States) -> Floats:
        states = np.where(payoff.drawn, worlds, self.problem.outcomes.unprobed())
        return _once_each(lambda rows: in_pieces(payoff.values, rows, payoff.seconds), states)

    def _trial_of(self, payoff: Payoff) -> Trial:
        return lambda worlds: (self.in_worlds(payoff, worlds), np.zeros(len(worlds)))

    def policy(
        self, choose: Chooser, inner: Inner, depth: int, step_seconds: float
    ) -> tuple[Estimate, float]:
        """The value and spend of an adaptive policy that makes at most `depth` probes."""
        outcomes = self.problem.outcomes
        note = f"approximation: {inner.approximation}" if inner.approximation else ""
        widths = [product(np.sort(outcomes.counts)[::-1][:level]) for level in range(depth + 1)]

        def seconds(widest: float) -> float:
            levels = [min(width, widest) for width in widths]
            return sum(levels[:-1]) * step_seconds + levels[-1] * inner.seconds

        def payoff(states: States) -> Floats:
            return in_pieces(inner.values, states, inner.seconds)

        def trial(worlds: States) -> tuple[Floats, Floats]:
            states, going = np.repeat(outcomes.unprobed(), len(worlds), 0), np.arange(len(worlds))
            while len(going):
                items = _once_each(choose, states[going])
                going, items = going[items != STOP], items[items != STOP]
                states[going, items] = worlds[going, items]
            return _once_each(payoff, states), outcomes.spent(states)

        exactly = widths[-1] == 1 or self._prefers_exact(seconds(math.inf), seconds(self.trials))
        self._require(seconds(math.inf if exactly else self.trials), exactly)
        if exactly:
            value, spend = outcomes.play(choose, payoff)
            return Estimate.exact(value, note), spend
        return self._sampled(trial, seconds(self.trials) / self.trials, note)

    def _sampled(self, trial: Trial, seconds_each: float, note: str) -> tuple[Estimate, float]:
        outcomes, rng = self.problem.outcomes, stream(self.seed, "patterns")
        found = find_patterns(outcomes, lambda worlds: trial(worlds)[0], seconds_each, rng)

        def run(trials: int, purpose: str) -> tuple[Estimate, float]:
            batches = [
                (*trial(w), weights) for w, weights in self.worlds(purpose).draw(trials, found)
            ]
            values, spends, weights = map(np.concatenate, zip(*batches, strict=True))
            spend = np.clip((spends * weights).sum() / weights.sum(), spends.min(), spends.max())
            return weighted_mean(values, weights, joined(note, f"{trials:,} trials")), float(spend)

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
                missed = f"precision {wanted:g} not reached (width {width:.2g}); raise time_limit"
                return replace(estimate, note=joined(estimate.note, missed)), spend


def _once_each(function: Callable[[States], Any], states: States) -> Any:
    """Apply a row-wise function, computing each distinct row once."""
    states = np.ascontiguousarray(states, dtype=np.int32)
    rows = states.view(np.dtype((np.void, states.itemsize * states.shape[1]))).ravel()
    _, first, inverse = np.unique(rows, return_index=True, return_inverse=True)
    return function(states[first])[inverse]
