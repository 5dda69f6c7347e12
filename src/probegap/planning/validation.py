"""Cross-validation: fit every candidate on some rows, replay it on the others, and compare."""

import math
from dataclasses import dataclass

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.model.errors import InputError, Skipped
from probegap.model.seeds import stream
from probegap.planning import choosing, statistics
from probegap.planning.candidates import CANDIDATES, Candidate, Strategy
from probegap.planning.findings import CandidateFigures, Figures, Interval
from probegap.planning.fitted import DECISION_SECONDS, Fitted, quick_stage, stages_over_rows
from probegap.planning.folds import Folds
from probegap.planning.replay import replayed
from probegap.problems import Problem
from probegap.runtime import cost

VALIDATING_SECONDS = 30.0
FEWEST_AFFORDED, MOST_AFFORDED, MOST_CELLS = 100, 5_000, 200_000
PROMISE_ROWS = 1_500
OFTEN = 0.02  # A candidate that wins this share of the resamples is a contender.


def affordable_rows(problem: Problem, budget: float) -> int:
    """How many rows can be validated on in about half a minute."""
    n, depth = problem.n, problem.outcomes.most_probes(budget)
    each = cost.seconds(set_comparison=20 * (3 + depth / 2), numpy_digit=2_000 * n)
    if problem.interleaved:
        each += n * DECISION_SECONDS
    elif problem.abilities().picks_one:
        each += cost.seconds(state_digit=6_000 * n * depth * max(0, depth - 3))
    else:
        stages, parts = (
            stages_over_rows(problem),
            (choosing.BINS * n, choosing.MOST_BELIEF_ROWS * n),
        )
        looking = quick_stage(stages, *parts).seconds(*parts) + cost.seconds(set_comparison=5)
        deciding = quick_stage(stages, 1, choosing.MOST_BELIEF_ROWS).seconds(
            1, choosing.MOST_BELIEF_ROWS
        )
        each += 8 * deciding + 3 * max(0.2, depth - 2) * looking
        each += cost.seconds(set_comparison=100 * problem.on_points)
    return int(max(FEWEST_AFFORDED, min(MOST_AFFORDED, MOST_CELLS / n, VALIDATING_SECONDS / each)))


@dataclass(frozen=True)
class Validated:
    winner: Candidate
    strategy: Strategy
    figures: Figures


@dataclass(frozen=True)
class _Choice:
    """Rewards by row, where one of several candidates is chosen."""

    own: Floats  # The winner's, which being chosen flatters.
    fair: Floats  # Those of winners that were chosen without the row.
    contenders: Floats


@dataclass(frozen=True)
class _Results:
    rewards: Floats  # By held-out row and candidate.
    sources: Ints
    in_time: bool
    seed: int

    def mean(self, values: Floats, extremes: Floats, *others: Floats) -> Interval:
        return statistics.mean_of([values, *others], extremes, self.sources, self.in_time)

    def choice(self, columns: list[int]) -> _Choice:
        rewards = self.rewards[:, columns]
        own = rewards[:, statistics.best_of(rewards.mean(axis=0))]
        fair, wins = statistics.out_of_bag_rewards(rewards, stream(self.seed, "resampling"))
        fair = fair if fair.mean() < own.mean() else own
        return _Choice(own, fair, np.column_stack([own, fair, rewards[:, wins >= OFTEN]]))

    def gain(self, better: _Choice, worse: _Choice) -> Interval:
        """A difference may go either way on a new row, whichever way it went on these."""
        fair, own = better.fair - worse.fair, better.own - worse.own
        return self.mean(fair, np.concatenate([fair, -fair, own, -own]), own)


def _figures(
    results: _Results, tried: list[Candidate], final: Fitted, lines: list[CandidateFigures]
) -> Figures:
    sign = final.problem.sign
    best, nothing = results.choice(list(range(len(tried)))), results.choice([0])
    own, extremes = sign * best.own, sign * best.contenders
    # Values of either sign have two tails, which we measure from the median.
    middle, ways = (np.median(own), (1, -1)) if final.problem.least_value < 0 else (0.0, (1,))
    for away in (way * (own - middle) for way in ways):
        extremes = np.append(
            extremes, middle + (own[away.argmax()] - middle) * statistics.tail_factor(away)
        )
    figures: Figures = {
        **results.mean(sign * best.fair, extremes, own),
        "baseline": float(sign * nothing.own.mean()) + 0.0,
        "gain": results.gain(best, nothing),
        "rows": len(best.own),
        "candidates": lines,
    }
    sets, policies = ([at for at, c in enumerate(tried) if c.adaptive == kind] for kind in (0, 1))
    if not final.can_adapt:
        figures["adapting"] = Interval(value=0.0, low=0.0, high=0.0)
    elif policies:
        figures["adapting"] = results.gain(results.choice(policies), results.choice(sets))
    return figures


def _promise(strategy: Strategy) -> float:
    """What its own model expects, or what it gets on the rows that it was fitted on."""
    if strategy.policy:
        return strategy.policy.value
    fitted = strategy.fitted
    rows = fitted.rows if strategy.smoothing else fitted.shuffled_rows
    return float(replayed(strategy, fitted.problem, rows[:PROMISE_ROWS])[:, 0].mean())


def validated(final: Fitted, folds: Folds, split: str) -> Validated:
    candidates, sign = [c for c in CANDIDATES if c.applies(final)], final.problem.sign
    held: dict[str, list[Floats]] = {candidate.name: [] for candidate in candidates}
    strategies, skipped = {}, {}
    for fold in (None, *folds.each):
        fitted = final.on_fewer_rows(fold.fitting) if fold else final
        for candidate in (c for c in candidates if c.name not in skipped):
            try:
                strategy = candidate.fit(fitted)
                if fold:
                    held[candidate.name].append(replayed(strategy, fitted.problem, fold.held))
                else:
                    strategies[candidate.name] = (strategy, _promise(strategy))
            except Skipped as reason:
                if candidate is candidates[0]:
                    raise InputError(f"no plan can be validated: {reason}") from None
                skipped[candidate.name] = str(reason)
    tried = [candidate for candidate in candidates if candidate.name not in skipped]
    values, spends = np.stack([np.vstack(held[candidate.name]) for candidate in tried]).T
    sources = np.vstack([fold.sources for fold in folds.each])
    results = _Results(sign * values, sources, split == "last", final.samples.seed)
    winner = tried[statistics.best_of(results.rewards.mean(axis=0))]

    def line(candidate: Candidate) -> CandidateFigures:
        about: CandidateFigures = {
            "model": candidate.name,
            "adaptive": candidate.adaptive and final.can_adapt,
            "chosen": candidate is winner,
            "status": "skipped" if candidate.name in skipped else "ok",
            "detail": skipped.get(candidate.name, ""),
        }
        if candidate.name in skipped:
            return about
        (strategy, promised), at = strategies[candidate.name], tried.index(candidate)
        fixed, names = strategy.fixed_probes, final.problem.names
        return {
            **about,
            "promised": promised,
            **results.mean(values[:, at], values[:, at]),
            "spend": math.fsum(spends[:, at]) / len(spends),
            "probes": None if fixed is None else [names[item] for item in fixed],
            "detail": strategy.policy.solver if strategy.policy else "",
        }

    figures = _figures(results, tried, final, [line(c) for c in candidates])
    return Validated(winner, strategies[winner.name][0], figures)
