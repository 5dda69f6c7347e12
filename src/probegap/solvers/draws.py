"""Solvers that make random choices: the mean over many draws, or a warning that there was one."""

import math
import random
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from probegap.evaluate.estimate import Estimate, joined, standard_error, weighted_mean
from probegap.model import limits
from probegap.model.arrays import Floats, States
from probegap.model.errors import Skipped
from probegap.runtime import clock
from probegap.solvers.case import Case
from probegap.solvers.result import Result, lottery_of

FEWEST_DRAWS, FEWEST_WORLDS = 4, 4
MOST_DRAWS = 65_536
USED_SHARE = 0.7  # Of the time allowed. Nothing predicts a plug-in's time, so we read the clock.
ONE_DRAW = "one draw of its random choices, and not their mean"


def _global_states() -> tuple[Any, ...]:
    _, key, position, *_ = np.random.get_state()  # noqa: NPY002
    return random.getstate(), key.tobytes(), position  # type: ignore[attr-defined]


def noting_a_draw(function: Callable[[Case], Result], case: Case, is_plug_in: bool) -> Result:
    """The function's result, marked if it rests on `case.rng` or on a global generator."""
    case, before = replace(case, streams=[]), _global_states() if is_plug_in else ()
    result = function(case)
    if not case.streams and not (is_plug_in and _global_states() != before):
        return result
    advice = "for the mean, register it with randomised=True" * is_plug_in
    return replace(result, one_draw=True, detail=joined(ONE_DRAW, advice, result.detail))


def mean_of_draws(function: Callable[[Case], Result], case: Case) -> Result:
    """With a `precision`, a first set of draws says how many the real one needs."""
    if (asked := case.scorer.precision) is None:
        return _mean_of(function, case, range(case.draws))
    pilot = _mean_of(function, case, range(-case.draws, 0)).estimate
    times = math.ceil(max(1.0, 1.3 * min(asked.width(pilot) / asked.wanted, 1e3) ** 2))
    count = min(MOST_DRAWS, times * case.draws)
    trials = min(limits.TRIALS, case.scorer.trials * count // case.draws)
    result = _mean_of(
        function, replace(case, scorer=replace(case.scorer, trials=trials)), range(count)
    )
    if (width := asked.width(result.estimate)) <= asked.wanted:
        return result
    missed = f"precision {asked.wanted:g} not reached (width {width:.2g})"
    return replace(result, estimate=replace(result.estimate, missed_precision=missed))


def _mean_of(function: Callable[[Case], Result], case: Case, draws: range) -> Result:
    """A draw that cannot be scored exactly gets its own part of the worlds that all rows share.

    The draws are then independent, and one interval covers the noise of both kinds.
    """
    count, each = len(draws), max(FEWEST_WORLDS, case.scorer.trials // len(draws))
    scorer = replace(case.scorer, trials=each, share=1 / count, precision=None, control=None)
    sample = cache(lambda purpose: case.scorer.worlds(purpose).sample(each * count))

    def part(purpose: str, at: int) -> tuple[States, Floats]:
        worlds, weights = sample(purpose)
        return worlds[at::count], weights[at::count] * count

    results, weights, watch = list[Result](), list[float](), clock.Stopwatch()
    allowed = USED_SHARE * min(case.seconds, clock.current().remaining())
    for at, draw in enumerate(draws):
        if at and watch.elapsed() * (at + 1) / at > allowed:
            break
        # The function may choose by the values that it is shown, so other worlds score its choice.
        choosing, scoring = (
            replace(case, draw=draw, scorer=replace(scorer, sample=partial(part, purpose, at)))
            for purpose in ("choose", "score")
        )
        result = function(choosing)
        sampled = result.estimate.method == "monte_carlo" and bool(result.plans)
        results.append(scoring.scored_again(result) if sampled else result)
        weights.append(float(part("score", at)[1].sum()) if sampled else 1.0)
    if len(results) < FEWEST_DRAWS:
        raise Skipped(f"there is time for only {len(results)} of its draws; {case.remedy}")
    return _pooled(results, np.array(weights), case, count)


def _pooled(results: list[Result], weights: Floats, case: Case, wanted: int) -> Result:
    values = np.array([result.estimate.value for result in results])
    spends = np.array([result.spend or 0.0 for result in results])
    whole = lottery_of([(1 / len(results), result) for result in results])
    estimate: Estimate = replace(
        weighted_mean(values, weights, -math.inf if case.price else 0.0),
        approximation=whole.estimate.approximation,
        spend_error=standard_error(spends, weights),
    )
    spend = float(np.clip(np.average(spends, weights=weights), spends.min(), spends.max()))
    short = f"there was no time for {wanted:,}" * (len(results) < wanted)
    detail = joined(f"the mean of {len(results):,} draws", short)
    return replace(whole, estimate=estimate, spend=spend, probed=None, detail=detail)
