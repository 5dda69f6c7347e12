"""Fitting and replaying every candidate on every fold, as far as the time allows."""

import math
from dataclasses import dataclass, field

from probegap.model.arrays import Floats
from probegap.model.errors import InputError, Overrun, Skipped
from probegap.planning.candidates import Candidate
from probegap.planning.fitted import Fitted
from probegap.planning.strategy import Strategy
from probegap.planning.validating.folds import Folds
from probegap.planning.validating.replay import replayed
from probegap.runtime import clock
from probegap.runtime.progress import progress_bar

PROMISE_ROWS, PROMISE_ROWS_WITH_FEATURES = 1_500, 300
USABLE_SHARE = 0.9  # Of the time limit. The rest is for the figures and the tree.
OUT_OF_TIME = "it would not finish within time_limit"


@dataclass(eq=False)
class Trial:
    candidate: Candidate
    held: list[Floats] = field(default_factory=list)  # By fold and row: the value, and the spend.
    strategy: Strategy | None = None  # On all rows.
    promised: float = math.nan
    seconds: float = 0.0
    why_skipped: str = ""


def _promise(strategy: Strategy) -> float:
    """What its own model expects, or what it gets on the rows that it was fitted on."""
    if strategy.policy:
        return strategy.policy.value
    fitted = strategy.fitted
    rows = fitted.rows if strategy.smoothing else fitted.shuffled_rows
    most = PROMISE_ROWS_WITH_FEATURES if strategy.purchases else PROMISE_ROWS
    return float(replayed(strategy, rows[:most], fitted.features)[:, 0].mean())


def trials_of(candidates: list[Candidate], final: Fitted, folds: Folds) -> list[Trial]:
    """The first candidate must finish. One fold times the others, and the quickest go first."""
    watch, steps = clock.current(), len(folds.each) + 1
    spare = 0.0 if watch.limit == math.inf else (1 - USABLE_SHARE) * watch.limit
    fits = [final.on_fold(fold) for fold in folds.each]
    trials = [Trial(candidate) for candidate in candidates]

    def step(trial: Trial) -> None:
        if (at := len(trial.held)) == len(fits):
            strategy = trial.candidate.fit(final)
            trial.promised, trial.strategy = _promise(strategy), strategy
            return
        fold, strategy = folds.each[at], trial.candidate.fit(fits[at])
        features = final.features and final.features.on_rows(fold.held_rows)
        trial.held.append(replayed(strategy, fold.held, features))
        fits[at].cache.release()

    def advance(trial: Trial, count: int) -> None:
        for _ in range(count):
            done, left = len(trial.held), watch.remaining() - spare * (trial is not trials[0])
            try:
                if trial.why_skipped:
                    continue
                if done > 1 and trial.seconds / done * (steps - done) > left:
                    raise Overrun(f"would run past time_limit={watch.limit:g} s")
                # If the first fold takes its share of all the time that is left, all cannot fit.
                with clock.limited(left if done or trial is trials[0] else 2 * left / steps) as own:
                    step(trial)
                trial.seconds += own.elapsed()
            except (Skipped, Overrun) as reason:
                if trial is trials[0] and isinstance(reason, Skipped):
                    raise InputError(f"no plan can be validated: {reason}") from None
                if trial is trials[0]:
                    raise Overrun(f"ran past time_limit={watch.limit:g} s") from None
                trial.why_skipped = OUT_OF_TIME if isinstance(reason, Overrun) else str(reason)
            finally:
                bar.update()

    with progress_bar(steps * len(trials), 0, "fit", "Planning", brief=True) as bar:
        advance(trials[0], steps)
        for trial in trials[1:]:
            advance(trial, 1)
        for trial in sorted(trials[1:], key=lambda trial: trial.seconds):
            advance(trial, steps - 1)
    return trials
