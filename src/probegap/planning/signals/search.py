"""Which sets of signals to try. Each costs a forest, so only a few dozen can be."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from probegap.planning.fitted import Fitted
from probegap.planning.signals.worth import Bought, Worth
from probegap.runtime import cost

SEARCH_SECONDS, FEWEST_SETS, MOST_SETS = 10.0, 16, 64
RUNGS, TRIED_AT_A_STEP = 6, 3


class _Search:
    def __init__(self, fitted: Fitted) -> None:
        self.fitted, self.rules, self.worth = fitted, fitted.rules, Worth(fitted)
        forecasts, signals = self.worth.forecasts, range(fitted.problem.n, len(fitted.names))
        rules = forecasts.features.probe_rules
        free = [
            s for s in signals if not self.rules.costs[s] and "group" not in rules[fitted.names[s]]
        ]
        self.start = frozenset(self.rules.in_turn(np.array(free, np.int64)))
        self.signals = [s for s in signals if s not in self.start and self._with(self.start, s)]
        if len(self.signals) > 1:
            trial = forecasts.trial(forecasts.columns(forecasts.features.signals))
            by_name = forecasts.importances(trial)
            self.signals.sort(key=lambda signal: -by_name[fitted.names[signal]])
            self.by_cost = sorted(
                self.signals,
                key=lambda s: self.rules.costs[s] / max(by_name[fitted.names[s]], 1e-12),
            )
        else:
            self.by_cost = self.signals

    def _with(self, bought: Bought, signal: int) -> Bought | None:
        """The set with this signal and all that it waits for, if the rules allow that."""
        needed = self.rules.with_needs(signal, len(self.rules.costs))
        assert needed is not None
        probed = self.fitted.probed(dict.fromkeys(bought))
        needed &= ~probed
        if not needed.any() or (needed != self.rules.filled(np.flatnonzero(needed), probed)).any():
            return None
        return bought | set(np.flatnonzero(needed).tolist())

    def _with_all(self, signals: Iterable[int]) -> Bought:
        bought = self.start
        for signal in signals:
            bought = self._with(bought, signal) or bought
        return bought

    def _best(self) -> Bought:
        estimates = self.worth.estimates()
        return max(estimates, key=estimates.__getitem__)

    def _ladder(self) -> Iterator[Bought]:
        """From all signals down to one, keeping those that the forest uses most for their cost."""
        sizes = np.geomspace(max(1, len(self.signals)), 1, RUNGS).round().astype(int)
        return (self._with_all(self.by_cost[:size]) for size in sizes)

    def _greedy(self) -> Iterator[Bought]:
        """A signal's last gain for its cost says whether to try it again."""
        bought, rates = self.start, dict.fromkeys(self.by_cost, np.inf)
        while larger := {s: own for s in rates if (own := self._with(bought, s))}:
            count = TRIED_AT_A_STEP * (3 if bought == self.start else 1)
            tried = sorted(larger, key=lambda signal: -rates[signal])[:count]
            yield from (larger[signal] for signal in tried)
            estimates = self.worth.estimates()
            for signal in tried:
                outlay = max(self.rules.costs[list(larger[signal] - bought)].sum(), 1e-100)
                rates[signal] = (estimates[larger[signal]] - estimates[bought]) / outlay
            if rates[best := max(tried, key=rates.__getitem__)] <= 0:
                return
            bought = larger[best]

    def _subsets(self) -> Iterator[Bought]:
        """All sets of the most used signals. One may matter only for which to buy next."""
        most_used = self.signals[:8]
        for number in range(1, 2 ** len(most_used)):
            yield self._with_all(s for at, s in enumerate(most_used) if number >> at & 1)

    def _neighbours(self) -> Iterator[Bought]:
        """The best set without one signal, the dearest first, and then with one more."""
        done: set[Bought] = set()
        while (best := self._best()) not in done:
            done.add(best)
            members = [signal for signal in self.by_cost if signal in best]
            for signal in (*members[::-1], *(s for s in self.by_cost if s not in best)):
                kept = [own for own in members if own != signal]
                yield self._with_all(kept + [signal] * (signal not in best))
                if self._best() != best:
                    break

    def run(self) -> Worth:
        worth = self.worth
        most = cost.how_many(SEARCH_SECONDS, worth.set_seconds, FEWEST_SETS, MOST_SETS)
        worth.add(self.start)
        stages = self._ladder(), self._greedy(), self._subsets(), self._neighbours()
        for stage, share in zip(stages, (1.0, 0.5, 0.7, 1.0), strict=True):
            fresh = (bought for bought in stage if bought not in worth.rewards)
            for bought in islice(fresh, max(0, round(share * most) - len(worth.rewards))):
                worth.add(bought)
        return worth


def tried_sets(fitted: Fitted) -> Worth:
    """The first set holds the free signals, and is part of every other."""
    return fitted.cache.once("tried sets", lambda: _Search(fitted).run())
