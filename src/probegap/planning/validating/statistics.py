"""From the candidates' results on held-out rows to a winner, a fair value and its interval."""

import math

import numpy as np

from probegap.model.arrays import Floats, Ints
from probegap.planning.findings import Interval
from probegap.runtime import clock

BLOCKS, RESAMPLES, TIME_BLOCKS = 50, 1_000, 12
TOP_ROWS, FEW_ROWS = 3, 60
SAME = 1e-6  # Means this close are a tie, which the simpler candidate wins.


def best_of(rewards: Floats) -> Ints:
    """Along the last axis, which has the simplest candidate first."""
    top = rewards.max(axis=-1, keepdims=True)
    return (rewards >= top - SAME * np.abs(top)).argmax(axis=-1)


def out_of_bag_rewards(rewards: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Each row's reward under a winner that was chosen without it, and how often each one wins.

    `rewards` is by row and candidate. We resample blocks of rows, choose the winner on those that
    were drawn, and score it on the others.
    """
    blocks = min(BLOCKS, len(rewards))
    block_of = np.arange(len(rewards)) * blocks // len(rewards)
    sums = np.add.reduceat(rewards, np.searchsorted(block_of, np.arange(blocks)))
    drawn = rng.multinomial(blocks, np.full(blocks, 1 / blocks), RESAMPLES)
    wins = np.eye(rewards.shape[1])[best_of(drawn.astype(float) @ sums)]
    shares = (drawn == 0).T @ wins
    shares /= shares.sum(axis=1, keepdims=True)
    return (rewards * shares[block_of]).sum(axis=1), wins.mean(axis=0)


def dependence(values: Floats, sources: Ints, in_time: bool) -> float:
    """How many times larger the variance of the mean is than for independent rows.

    Rows depend on each other where they share a sample, and in time where they come in spells.
    """
    errors = values - values.mean()
    if not (scale := np.abs(errors).max()):
        return 1.0
    errors /= scale
    alone, factor = (errors**2).sum(), 1.0
    for own in sources.T:
        factor += max(0.0, (np.bincount(own, errors) ** 2).sum() / alone - 1)
    if in_time:
        spells = np.array([part.sum() for part in np.array_split(errors, TIME_BLOCKS)])
        # So few spells give a rough variance: 1.26 is the square of Student's quantile over 1.96.
        factor = max(factor, 1.26 * (spells**2).sum() / alone * TIME_BLOCKS / (TIME_BLOCKS - 1))
    return float(factor)


def tail_factor(values: Floats) -> float:
    """How far beyond the largest of these objectives an unseen one may well lie.

    This is Hill's estimate from the top few, so it is 1 at a timeout and large in a long tail. It
    fades as the rows grow many, since the largest is then extreme enough.
    """
    base, *top = np.sort(values)[-TOP_ROWS - 1 :]
    if base <= 0:
        return 1.0
    return float(np.exp(np.log(np.array(top) / base).mean() * min(1.0, FEW_ROWS / len(values))))


def interval(values: Floats, least: float, most: float, inflation: float) -> tuple[float, float]:
    """A 95% interval for the mean, which allows for rare rows that the sample happens to lack.

    Each end is a quantile of the mean under Dirichlet weights, with one more row at the extreme on
    that side. For light tails this is the usual interval. We take the quantile from three moments.
    """
    with clock.paused():
        from scipy.special import gammaincinv

    def upper(rows: Floats, extreme: float) -> float:
        counts = np.append(np.full(len(rows), 1 / inflation), 1.0)
        rows, total = np.append(rows, extreme), counts.sum()
        mean = float((counts * rows).sum() / total)
        if not (scale := np.abs(rows - mean).max()) or not np.ptp(rows):
            return float(extreme)
        second, third = ((counts * ((rows - mean) / scale) ** k).sum() / total for k in (2, 3))
        variance = second / (total + 1)
        skew = 2 * third / (total + 1) / (total + 2) / variance**1.5
        shape = 4 / max(skew**2, 1e-8)
        tail = (gammaincinv(shape, 0.975 if skew >= 0 else 0.025) - shape) / math.sqrt(shape)
        return min(float(extreme), mean + scale * math.sqrt(variance) * abs(tail))

    return -upper(-values, -least) + 0.0, upper(values, most) + 0.0


def mean_of(series: list[Floats], extremes: Floats, sources: Ints, in_time: bool) -> Interval:
    """The mean of the first series, in an interval that also covers those of the others."""
    least, most = extremes.min(), extremes.max()
    ends = [interval(own, least, most, dependence(own, sources, in_time)) for own in series]
    low, high = float(np.min(ends)), float(np.max(ends))
    return {"value": float(np.clip(series[0].mean(), low, high)) + 0.0, "low": low, "high": high}
