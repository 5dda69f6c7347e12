"""A strategy that buys signals first, then probes items, and decides by the forest's weights."""

from typing import Any

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.planning import choosing
from probegap.planning.beliefs import Smoothing
from probegap.planning.findings import Node
from probegap.planning.fitted import Fitted, Seen
from probegap.planning.signals import purchases
from probegap.planning.signals.forecasts import Forecasts
from probegap.planning.signals.search import tried_sets
from probegap.planning.strategy import NOTHING_READ, Readings, Strategy

END: Node = {"items": False}


class SignalStrategy(Strategy):
    def __init__(self, smoothing: Smoothing, fitted: Fitted, root: Node) -> None:
        is_set = root.get("then", root) == END
        probes = [fitted.index_of[name] for name in root.get("buy", [])] if is_set else None
        super().__init__(fitted, smoothing, probes, purchases=root)
        self.forecasts = Forecasts.of(fitted)

    @property
    def fixed_probes(self) -> list[int] | None:
        return self.probes if self.forecasts.features.context else super().fixed_probes

    def next(self, seen: Seen, readings: Readings = NOTHING_READ) -> int:
        fitted, node, allowed = self.fitted, self.purchases or END, self.fitted.allowed_probes(seen)
        while "items" not in node:
            for probe in (fitted.index_of[name] for name in node.get("buy", ())):
                if allowed[probe]:
                    return probe
            if "by" in node:
                feature = self.forecasts.features.columns[node["by"]]
                value = np.array([readings.get(node["by"], np.nan)])
                node = node["yes" if purchases.passes(node, feature, value)[0] else "no"]
            else:
                node = node["then"]
        if not node["items"] or not fitted.allowed(seen).any():
            return STOP
        assert self.smoothing is not None
        prior = self.forecasts.weights(readings)
        if fitted.problem.on_points:  # A location counts as its item's nearest outcome.
            seen = {probe: fitted.typical(probe, value) for probe, value in seen.items()}
        return choosing.next_probe(fitted, fitted.beliefs(self.smoothing), seen, prior)

    def decide(self, seen: Seen, readings: Readings = NOTHING_READ) -> Any:
        return self.fitted.decide(seen, self.smoothing, self.forecasts.weights(readings))


def context_alone(fitted: Fitted) -> Node:
    return END


def best_set(fitted: Fitted) -> Node:
    """The best set of signals, and then the items that are best on all rows."""
    worth = tried_sets(fitted)
    estimates = worth.estimates()
    bought = max(estimates, key=estimates.__getitem__)
    probed, items = fitted.probed(dict.fromkeys(bought)), choosing.set_on_all_rows(fitted)
    further = fitted.rules.in_turn(np.array(items, np.int64), probed)
    return purchases.buying(worth, frozenset(), bought | set(further), END)


def best_policy(fitted: Fitted) -> Node:
    return fitted.cache.once("purchases", lambda: purchases.best_purchases(tried_sets(fitted)))
