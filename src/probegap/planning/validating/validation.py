"""Cross-validation: fit every candidate on some rows, replay it on the others, and compare."""

import math
from dataclasses import dataclass

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.model.seeds import stream
from probegap.planning import choosing
from probegap.planning.candidates import CANDIDATES, Candidate
from probegap.planning.findings import PERCENTILES, CandidateFigures, Figures, Interval
from probegap.planning.fitted import DECISION_SECONDS, Fitted, quick_stage, stages_over_rows
from probegap.planning.strategy import Strategy
from probegap.planning.validating import statistics
from probegap.planning.validating.folds import Folds
from probegap.planning.validating.trials import OUT_OF_TIME, Trial, trials_of
from probegap.problems import Problem
from probegap.runtime import cost

VALIDATING_SECONDS = 30.0
FEWEST_AFFORDED, MOST_AFFORDED, MOST_CELLS = 100, 5_000, 200_000
MOST_WITH_FEATURES = 3_000
OFTEN = 0.02  # A candidate that wins this share of the resamples is a contender.


def affordable_rows(problem: Problem, budget: float, has_features: bool = False) -> int:
    """How many rows can be validated on in about half a minute."""
    n, depth = problem.n, problem.outcomes.most_probes(budget)
    if (rules := problem.rules_of_probing).constraints:
        depth = min(depth, int(rules.filled(np.arange(n)).sum()))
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
    most = MOST_WITH_FEATURES if has_features else MOST_AFFORDED
    return int(max(FEWEST_AFFORDED, min(most, MOST_CELLS / n, VALIDATING_SECONDS / each)))


@dataclass(frozen=True)
class Validated:
    winner: Candidate
    strategy: Strategy
    figures: Figures
    notices: list[str]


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
        "percentiles": {
            "plan": (np.percentile(own, PERCENTILES) + 0.0).tolist(),
            "baseline": (np.percentile(sign * nothing.own, PERCENTILES) + 0.0).tolist(),
        },
    }
    sets, policies = ([at for at, c in enumerate(tried) if c.adaptive == kind] for kind in (0, 1))
    if not final.can_adapt:
        figures["adapting"] = Interval(value=0.0, low=0.0, high=0.0)
    elif policies:
        figures["adapting"] = results.gain(results.choice(policies), results.choice(sets))
    return figures


def validated(final: Fitted, folds: Folds, split: str) -> Validated:
    trials = trials_of([c for c in CANDIDATES if c.applies(final)], final, folds)
    tried, sign = [trial for trial in trials if not trial.why_skipped], final.problem.sign
    values, spends = np.stack([np.vstack(trial.held) for trial in tried]).T
    sources = np.vstack([fold.sources for fold in folds.each])
    results = _Results(sign * values, sources, split == "last", final.samples.seed)
    winner = tried[statistics.best_of(results.rewards.mean(axis=0))]

    def line(trial: Trial) -> CandidateFigures:
        about: CandidateFigures = {
            "model": trial.candidate.name,
            "adaptive": trial.candidate.adaptive and final.can_adapt,
            "chosen": trial is winner,
            "status": "skipped" if trial.why_skipped else "ok",
            "detail": trial.why_skipped,
        }
        if (strategy := trial.strategy) is None:
            return about
        at, fixed = tried.index(trial), strategy.fixed_probes
        return {
            **about,
            "promised": trial.promised,
            **results.mean(values[:, at], values[:, at]),
            "spend": math.fsum(spends[:, at]) / len(spends),
            "probes": None if fixed is None else [final.names[probe] for probe in fixed],
            "detail": strategy.policy.solver if strategy.policy else "",
        }

    figures = _figures(results, [t.candidate for t in tried], final, list(map(line, trials)))
    late = [trial.candidate.name for trial in trials if trial.why_skipped == OUT_OF_TIME]
    notice = (
        f"Time ran short, so the plan is the best of {len(tried)} of the {len(trials)} ways to "
        f"plan. Raise time_limit, or lower max_rows, to try these too: {'; '.join(late)}."
    )
    assert winner.strategy is not None
    return Validated(winner.candidate, winner.strategy, figures, [notice] * bool(late))
