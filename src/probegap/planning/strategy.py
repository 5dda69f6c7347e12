"""A way of planning, once it is fitted to some rows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

from probegap.engine.outcomes import STOP
from probegap.measuring.policy import Policy
from probegap.planning.beliefs import Smoothing
from probegap.planning.findings import Node
from probegap.planning.fitted import Fitted, Seen

Readings = Mapping[str, float]  # By feature, as `Feature.values` holds them.
NOTHING_READ: Readings = MappingProxyType({})


@dataclass
class Strategy:
    fitted: Fitted
    smoothing: Smoothing | None = None  # What its solution believes. None is the independent model.
    probes: list[int] | None = None  # If they are fixed in advance.
    choose: Callable[[Seen], int] | None = None  # Otherwise the next, given each level's value.
    policy: Policy | None = None  # The independent model's solver, if that is behind it.
    purchases: Node | None = None  # Which signals it buys, if it goes by features.
    _chosen: dict[frozenset[Any], int] = field(default_factory=dict)

    def next(self, seen: Seen, readings: Readings = NOTHING_READ) -> int:
        allowed = self.fitted.allowed(seen)
        if self.probes is not None:
            return next((item for item in self.probes if allowed[item]), STOP)
        if self.choose is None or not allowed.any():
            return STOP
        typical = {item: self.fitted.typical(item, value) for item, value in seen.items()}
        if (key := frozenset(typical.items())) not in self._chosen:
            self._chosen[key] = self.choose(typical)
        return self._chosen[key] if allowed[self._chosen[key]] else STOP

    def decide(self, seen: Seen, readings: Readings = NOTHING_READ) -> Any:
        return self.fitted.decide(seen, self.smoothing)

    @property
    def fixed_probes(self) -> list[int] | None:
        """Where only one probe fits, a policy is a set too."""
        if self.probes is not None or self.fitted.depth > 1 or self.fitted.problem.interleaved:
            return self.probes
        return [] if (item := self.next({})) == STOP else [item]
