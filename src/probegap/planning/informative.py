"""A set for one pick, chosen for what its probes tell about the other items too.

A set is judged by replaying it: on each trial row we pick the best of the values seen and of what
the other rows, weighted by their nearness on the probed items, lead us to expect of the rest.
"""

import math

import numpy as np

from probegap.model.arrays import Floats
from probegap.planning.beliefs import Beliefs
from probegap.planning.fitted import Fitted
from probegap.runtime import clock

MOST_TRIAL_ROWS, MOST_ROWS, SHORTLIST = 300, 600, 10
MOST_EXCHANGED = 4


def informative_set(fitted: Fitted, beliefs: Beliefs, portfolio: list[int]) -> list[int]:
    """The better of a set that is grown greedily and of the portfolio, each after exchanges."""
    problem, fees = fitted.problem, fitted.rules.fees
    step = math.ceil(len(beliefs.table) / MOST_ROWS)
    rewards = problem.sign * beliefs.table[::step]
    trials = np.arange(0, len(rewards), math.ceil(len(rewards) / MOST_TRIAL_ROWS))
    if problem.probed_only or len(rewards) < 3:
        return portfolio
    edge = min(len(rewards) - 2, int(math.sqrt(len(rewards))))
    apart_by_item: dict[int, Floats] = {}

    def apart_on(item: int) -> Floats:
        return beliefs.apart_from_rows(item, step * trials, slice(None, None, step))

    def reward(items: list[int]) -> float:
        clock.current().check()
        apart = np.sum([apart_by_item[i] if i in apart_by_item else apart_on(i) for i in items], 0)
        apart[np.arange(len(trials)), trials] = np.inf  # A row must not be its own neighbour.
        reach = np.partition(apart, edge, axis=1)[:, [edge]] + 1e-4
        weights = np.exp((apart.min(axis=1, keepdims=True) - apart) / reach)
        expected = weights @ rewards / weights.sum(axis=1, keepdims=True)
        expected[:, items] = rewards[trials][:, items]
        return float(rewards[trials, expected.argmax(axis=1)].mean() - fees[items].sum())

    singles = sorted(np.flatnonzero(fitted.allowed({})).tolist(), key=lambda item: -reward([item]))
    listed = list(dict.fromkeys([*portfolio[:SHORTLIST], *singles[:SHORTLIST]]))
    apart_by_item.update({item: apart_on(item) for item in listed})

    def with_one_more(items: list[int]) -> list[list[int]]:
        allowed = fitted.allowed(dict.fromkeys(items))
        return [[*items, item] for item in listed if allowed[item]]

    def exchanged(items: list[int]) -> list[int]:
        for member in items[:MOST_EXCHANGED]:
            items = max([items, *with_one_more([i for i in items if i != member])], key=reward)
        return items

    grown: list[int] = []
    while larger := with_one_more(grown):
        best = max(larger, key=reward)
        if grown and fitted.terms.price and reward(best) <= reward(grown):
            break
        grown = best
    starts = [portfolio, grown] if len(portfolio) <= SHORTLIST else [grown]
    best = max(map(exchanged, filter(None, starts)), key=reward, default=[])
    return (
        list(fitted.rules.in_turn(np.array(best, np.int64))) if fitted.rules.constraints else best
    )
