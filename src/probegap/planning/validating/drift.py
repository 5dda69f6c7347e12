"""Whether dated rows change over time, so that a random split flatters a plan."""

import numpy as np
import pandas as pd

from probegap.model.instance import Samples
from probegap.runtime import clock

SPELLS, MOST_ROWS, MOST_ITEMS = 6, 5_000, 300
LEAST_SHARE = 0.05  # Of the variance of an item's ranks, which the spells must explain.
FALSE_ALARM = 0.001


def drift_notices(samples: Samples, names: list[str]) -> list[str]:
    """Kruskal and Wallis's test on six spells of rows, for each item or axis."""
    if not samples.dated_by:
        return []
    with clock.paused():
        from scipy.special import chdtrc

    found = []
    for name, column in zip(names[:MOST_ITEMS], samples.columns, strict=False):
        column = column[:: 1 + len(column) // MOST_ROWS]
        for axis in column.reshape(len(column), -1).T:
            ranks = pd.Series(axis).dropna().rank().to_numpy()
            if len(ranks) >= 2 * SPELLS and ranks.var():
                spells = np.array_split(ranks - ranks.mean(), SPELLS)
                share = sum(len(own) * own.mean() ** 2 for own in spells) / len(ranks) / ranks.var()
                found.append((chdtrc(SPELLS - 1, (len(ranks) - 1) * share), share, name))
    clear = [own for own in found if own[0] < FALSE_ALARM / len(found) and own[1] > LEAST_SHARE]
    if not clear:
        return []
    return [
        f"The rows are dated by {samples.dated_by}, and {min(clear)[2]} drifts over them, so "
        "random rows may flatter the plan. With the oldest row first, split=last judges it on "
        "later rows instead."
    ]
