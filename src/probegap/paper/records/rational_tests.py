"""Tests in exact rational arithmetic, sharing no code with the engine.

A state has an entry for each item and then for each test. Its stop value is that of the same
instance without tests, in which each item's chances are its posterior.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

from probegap.paper.records.rational_stops import (
    STOPS,
    Rational,
    RationalInstance,
    State,
    rational,
    require_exact_sum,
)


class RationalTests(RationalInstance):
    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__(data)
        tests, names = data["tests"], [item["name"] for item in data["items"]]
        self.plain, self.items = data, len(names)
        self.owners = [*range(self.items), *(names.index(test["of"]) for test in tests)]
        self.likelihoods = [
            [list(map(rational, row)) for row in test["likelihoods"]] for test in tests
        ]
        for row in (row for table in self.likelihoods for row in table):
            require_exact_sum(row)
        self.data, self.n = data | {"items": data["items"] + tests}, len(self.owners)
        self.costs, self.constrained = self.column("cost"), True
        self.kinds = [[probe] for probe in range(self.n)]
        self.first_alike = {probe: probe for probe in range(self.n)}
        self._stop_given = cache(self._stop_with)

    def _posterior(self, item: int, digit: int | None, readings: State) -> list[Rational]:
        weights = [
            chance
            * (digit in (None, outcome))
            * math.prod(
                table[outcome][reading]
                for table, reading, of in zip(
                    self.likelihoods, readings, self.owners[self.items :], strict=True
                )
                if of == item and reading is not None
            )
            for outcome, chance in enumerate(self.probs[item])
        ]
        return [weight / sum(weights) for weight in weights]

    def after(self, state: State, item: int) -> Iterator[tuple[State, Rational]]:
        of = self.owners[item]
        chances = self._posterior(of, state[of], state[self.items :])
        if item != of:
            columns = zip(*self.likelihoods[item - self.items], strict=True)
            chances = [sum(p * q for p, q in zip(chances, own, strict=True)) for own in columns]
        for digit, chance in enumerate(chances):
            if chance:
                yield (*state[:item], digit, *state[item + 1 :]), chance

    def _stop_with(self, readings: State) -> Any:
        items = [
            item | {"probs": self._posterior(at, None, readings)}
            for at, item in enumerate(self.plain["items"])
        ]
        return STOPS[self.plain["problem"]](RationalInstance(self.plain | {"items": items}))

    def stop(self, state: State) -> Rational:
        return self._stop_given(state[self.items :])(state[: self.items])
