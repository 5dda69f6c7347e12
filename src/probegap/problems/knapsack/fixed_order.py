"""The best order of placing that is fixed before any size is seen.

The k-th item earns its profit if the first k fit together, whatever their order. So the best order
of a set S is worth best(S) = maxᵢ best(S − i) + profitᵢ · P(S fits).
"""

import numpy as np

from probegap.engine.outcomes import Outcomes, product
from probegap.engine.space import Work
from probegap.model.arrays import Floats, Ints
from probegap.model.rules import with_slack
from probegap.runtime import clock, cost

Law = tuple[Floats, Floats]  # The totals that fit, and their chances.


def fixed_order_work(outcomes: Outcomes, sizes: Floats, capacity: float) -> Work:
    sets = product(np.full(outcomes.n, 2))
    fitting = ((sizes <= with_slack(capacity)) & (outcomes.probs > 0)).sum(axis=1)
    totals = product(fitting + 1)
    if not (sizes % 1).any():
        totals = min(totals, sets * (capacity + 1) * float(outcomes.counts.max()))
    return Work(cost.seconds(python_call=2 * sets, numpy_digit=3 * totals), 40 * sets, sets)


def best_fixed_order(
    outcomes: Outcomes, sizes: Floats, profits: Floats, capacity: float
) -> tuple[Ints, float]:
    n, room = outcomes.n, with_slack(capacity)
    fits = np.zeros(1 << n)

    def extend(members: int, law: Law, first: int) -> None:
        clock.current().check()
        fits[members] = law[1].sum()
        for item in range(first, n):
            totals = np.add.outer(law[0], sizes[item]).ravel()
            chances = np.multiply.outer(law[1], outcomes.probs[item]).ravel()
            if (kept := (totals <= room) & (chances > 0)).any():
                distinct, same = np.unique(totals[kept], return_inverse=True)
                extend(
                    members | 1 << item,
                    (distinct, np.bincount(same, chances[kept]).astype(float)),
                    item + 1,
                )

    extend(0, (np.zeros(1), np.ones(1)), 0)
    sets, best, last = np.arange(1 << n), np.zeros(1 << n), np.zeros(1 << n, np.int64)
    counts = sum((sets >> item & 1 for item in range(n)), np.zeros_like(sets))
    for layer in (sets[counts == size] for size in range(1, n + 1)):
        best[layer] = -1.0
        for item in range(n):
            own = layer[layer >> item & 1 == 1]
            worth = best[own ^ 1 << item] + profits[item] * fits[own]
            better = worth >= best[own]
            best[own[better]], last[own[better]] = worth[better], item
    order, members = [], (1 << n) - 1
    while members:
        order.append(int(last[members]))
        members ^= 1 << order[-1]
    return np.array(order[::-1]), float(best[-1])
