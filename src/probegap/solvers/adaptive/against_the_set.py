"""No heuristic policy may lose to the searched set, which it could have played instead.

So each is set against that set on the same sampled worlds, with the luck taken out of both. The
winner is scored on other worlds, with the multiples of luck that were fitted on the first.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from probegap.evaluate.controls import UNSEEN_WORLDS
from probegap.evaluate.estimate import Estimate, joined, standard_error
from probegap.evaluate.luck import Probes, luck_within, multiples
from probegap.evaluate.scorer import values_in
from probegap.model.arrays import Floats, Ints, States
from probegap.model.rules import with_slack
from probegap.problems.core.second_stage import SecondStage
from probegap.solvers import time_shares
from probegap.solvers.case import Case
from probegap.solvers.result import Result
from probegap.solvers.sets.searched_set import best_found, searched_set

LUCK_SHARE = 0.03
CLEAR_ERRORS = 2.5  # A sampled rule must beat the set by so many standard errors.

# Maps worlds to each run's stop value, its spend and its probes.
Play = Callable[[States], tuple[Floats, Floats, Probes]]


def strongest_first(case: Case) -> Ints:
    """The members of the searched set by gain per cost, as far as the rules allow that order."""
    found = best_found(case)
    members = np.flatnonzero(found.probed)
    per_cost = found.gains[members] / np.maximum(case.rules.costs[members], 1e-300)
    order = members[np.argsort(-per_cost, kind="stable")]
    return np.array(list(case.rules.in_turn(order)), np.int64)


def opening_of(plan: Ints, costs: Floats, share: float) -> Ints:
    """The first members, up to this share of the cost of all."""
    spent = np.cumsum(costs[plan])
    return plan[spent <= with_slack(share * spent[-1:].sum())]


def the_set(case: Case) -> Result:
    """The searched set, as the result of an adaptive solver."""
    result = searched_set(case)
    detail = joined("the searched set, since no rule clearly beats it", result.detail)
    return replace(result, probed=None, detail=detail)


def surely_beats(case: Case, result: Result, reward: float) -> bool:
    """Whether the cautious end of the result is above this net reward."""
    least = min(case.problem.sign * end for end in (result.estimate.low, result.estimate.high))
    return least > reward + 1e-12 * abs(reward)


@dataclass(frozen=True)
class Trial:
    """A policy's runs in the worlds of the comparison."""

    play: Play
    values: Floats  # Net of the price.
    luck: Floats
    lead: float  # Its mean reward above the set's.
    is_clear: bool


class Comparison:
    def __init__(self, case: Case, stage: SecondStage, probes: float, run_seconds: float) -> None:
        """For policies that make about so many probes, in so many seconds a run."""
        self.case, self.stage, self._plan = case, stage, strongest_first(case)
        once = time_shares.seconds_for(case, LUCK_SHARE)
        self.luck = luck_within(case.problem.outcomes, stage, probes, 2 * run_seconds, once)

    @property
    def seconds(self) -> float:
        """For judging one run, apart from choosing its probes."""
        return self.stage.seconds + self.luck.seconds

    def draw(self, count: int) -> None:
        self._worlds, self._weights = self.sample = self.case.scorer.worlds("compare").sample(count)
        values, spends, probes = self._playing_the_set(self._worlds)
        self.luck = self.luck.with_knots_among(values)
        self._set_values = self.case.scorer.net(values, spends)
        self._set_luck = self.luck.terms(self._worlds, probes)

    def _playing_the_set(self, worlds: States) -> tuple[Floats, Floats, Probes]:
        outcomes, plan = self.case.problem.outcomes, self._plan
        states = np.where(np.isin(np.arange(outcomes.n), plan), worlds, outcomes.unprobed())
        probes = Probes(np.tile(plan, (len(worlds), 1)))
        return values_in(self.stage, states, worlds), outcomes.spent(states), probes

    def tried(self, play: Play) -> Trial:
        values, spends, probes = play(self._worlds)
        values, luck = self.case.scorer.net(values, spends), self.luck.terms(self._worlds, probes)
        both, leads = np.hstack([luck, -self._set_luck]), values - self._set_values
        fitted = multiples(both, leads, self._weights, np.tile(self.luck.plain, 2))
        leads = self.case.problem.sign * (leads - (both * fitted).sum(axis=1))
        lead = float((self._weights * leads).sum())
        error = standard_error(leads, self._weights) + 1e-12 * np.abs(values).max()
        return Trial(play, values, luck, lead, bool(lead > CLEAR_ERRORS * error))

    def scored(self, trial: Trial, run_seconds: float) -> tuple[Estimate, float]:
        """Its value and spend. The set's value is better known, so it is one more control."""
        case, known, plain = self.case, the_set(self.case).estimate, self.luck.plain
        is_known = known.approximation == self.stage.approximation
        terms, guess = trial.luck, plain
        if is_known:
            terms = np.column_stack([terms, self._set_luck, self._set_values - known.value])
            guess = np.concatenate([plain, -plain, [1.0]])
        fitted = multiples(terms, trial.values, self._weights, guess)

        def playout(worlds: States) -> tuple[Floats, Floats]:
            values, spends, probes = trial.play(worlds)
            columns = [self.luck.terms(worlds, probes)]
            if is_known:
                *ends, probes = self._playing_the_set(worlds)
                columns += [self.luck.terms(worlds, probes), case.scorer.net(*ends) - known.value]
            return values - (np.column_stack(columns) * fitted).sum(axis=1), spends

        each = run_seconds + (1 + is_known) * self.seconds
        scorer = replace(time_shares.scorer_for(case, each), control=None)
        estimate, spend = scorer.sampled(playout, each, self.stage.approximation)
        estimate = estimate.with_error_of(known, float(fitted[-1])) if is_known else estimate
        deviation = standard_error(trial.values, self._weights) * math.sqrt(len(trial.values))
        return estimate.at_least_as_wide(
            UNSEEN_WORLDS * deviation / estimate.trials, scorer.least_net_value
        ), spend
