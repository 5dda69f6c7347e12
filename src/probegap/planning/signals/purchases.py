"""Which signal to buy next, and when to stop, by backward induction over the sets that were tried.

At a set, the options are to stop and to go on to a next larger set. Each has a replayed reward on
every row. The best on average is taken, except on rows that the features seen so far single out,
and where another option is better by clearly more than chance.

The result is plain data. A node is `{"buy": names, "then": node}`, or a test of one feature
`{"by": name, "up_to" or "is": value, "yes": node, "no": node}`, or the end `{"items": flag}`, which
says whether items may still be probed.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from probegap.model.arrays import Floats, Ints, Mask
from probegap.model.features import Feature, Features
from probegap.planning.findings import Node
from probegap.planning.levels import Levels
from probegap.planning.signals.worth import Bought, Worth
from probegap.runtime import clock

DEEPEST_TEST, FEWEST_ROWS, MOST_LEVELS = 4, 10, 24
RARE = 0.99  # Rows that look safe are taken to hide one difference as large as this quantile.
ROUNDING = 1e-9


def passes(test: Node, feature: Feature, values: Floats) -> Mask:
    """A failed probe counts as lower than any number, and `is` None asks for one."""
    if "up_to" in test:
        return ~(values > test["up_to"])
    if test["is"] is None:
        return np.isnan(values)
    return np.asarray(values == (feature.levels or []).index(test["is"]))


def _tests_of(name: str, feature: Feature) -> list[Node]:
    present = feature.values[~np.isnan(feature.values)]
    tests: list[Node] = [{"by": name, "is": None}] * (len(present) < len(feature.values))
    if feature.levels is not None:
        common = np.argsort(-np.bincount(present.astype(int)), kind="stable")[:MOST_LEVELS]
        return tests + [{"by": name, "is": feature.levels[at]} for at in common]
    thresholds = Levels.of(present).thresholds.tolist() if len(present) else []
    return tests + [{"by": name, "up_to": threshold} for threshold in thresholds]


@dataclass(frozen=True)
class _Split:
    test: int
    yes: "_Split | int"  # A number is an option.
    no: "_Split | int"


class _Induction:
    def __init__(self, worth: Worth, features: Features) -> None:
        self.worth, self.fitted = worth, worth.fitted
        self.tests = [test for pair in features.columns.items() for test in _tests_of(*pair)]
        columns = [features.columns[test["by"]] for test in self.tests]
        pairs = zip(self.tests, columns, strict=True)
        self.passed = np.array([passes(test, own, own.values[worth.rows]) for test, own in pairs])
        self.rules: dict[Bought, tuple[list[Bought], _Split | int]] = {}
        self.estimates, self.values = worth.estimates(), dict[Bought, Floats]()
        for bought in sorted(self.estimates, key=len, reverse=True):
            clock.current().check()
            self._solve(bought)

    def _solve(self, bought: Bought) -> None:
        larger, own = [other for other in self.values if other > bought], self.worth.rewards[bought]
        options = [first for first in larger if not any(other < first for other in larger)]
        options = [bought, *sorted(options, key=lambda o: self.fitted.rules.costs[list(o)].sum())]
        self.values[bought] = own + self.estimates[bought] - own.mean()
        rewards = np.column_stack([self.values[option] for option in options])
        seen = set(self.worth.forecasts.columns([self.fitted.names[probe] for probe in bought]))
        usable = np.flatnonzero([test["by"] in seen for test in self.tests])
        # The best on average may be a useless signal, after which the real choice is still open.
        # So exceptions are also sought to stopping, and to the option that is best as a set.
        as_sets = [self.estimates[option] for option in options]
        found = []
        for usual in dict.fromkeys((0, int(np.argmax(as_sets)), int(rewards.mean(0).argmax()))):
            values, rows = np.empty(len(own)), np.arange(len(own))
            found.append((self._rule(rewards, usable, rows, usual, DEEPEST_TEST, values), values))
        rule, self.values[bought] = max(found, key=lambda pair: pair[1].mean())
        self.rules[bought] = options, rule

    def _rule(
        self, rewards: Floats, usable: Ints, rows: Ints, usual: int, depth: int, values: Floats
    ) -> _Split | int:
        """Also fills in `values` with the rewards that it gets on these rows."""
        if not depth or not len(usable) or rewards.shape[1] == 1:
            values[rows] = rewards[rows, usual]
            return usual
        changes = rewards - rewards[:, [usual]]
        rare = np.quantile(np.abs(changes - np.median(changes, axis=0)), RARE, axis=0)
        sides = np.vstack([passed := self.passed[usable][:, rows], ~passed]) + 0.0
        counts, sums = sides.sum(axis=1, keepdims=True), sides @ changes[rows]
        squares = sides @ changes[rows] ** 2 - sums**2 / np.maximum(counts, 1)
        # The largest of k standard normal errors is about √(2 ln k), and many tests are alike.
        errors = math.sqrt(1.5 * math.log(10 + sums.size)) * np.sqrt(np.abs(squares) + rare**2)
        is_fair = np.minimum(counts, len(rows) - counts) >= FEWEST_ROWS
        is_clear = is_fair & (sums - errors > ROUNDING * np.abs(rewards[rows]).sum())
        if not is_clear.any():
            return self._rule(rewards, usable, rows, usual, 0, values)
        gains = np.where(is_clear, sums, 0.0).reshape(2, len(usable), -1)
        best = int(gains.max(axis=2).sum(axis=0).argmax())
        ways = []
        for side, gain in zip((passed[best], ~passed[best]), gains[:, best], strict=True):
            option = int(gain.argmax()) if gain.max() > 0 else usual
            ways.append(self._rule(rewards, usable, rows[side], option, depth - 1, values))
        return _Split(int(usable[best]), *ways)

    def written(self, bought: Bought, rows: Ints, rule: _Split | int | None = None) -> Node:
        """Only the tests that divide the rows which get there are kept."""
        options, rule = self.rules[bought][0], self.rules[bought][1] if rule is None else rule
        if isinstance(rule, int):
            if not rule:
                return {"items": bool(self.fitted.allowed(dict.fromkeys(bought)).any())}
            return buying(self.worth, bought, options[rule], self.written(options[rule], rows))
        passed = self.passed[rule.test, rows]
        sides = ((rows[passed], rule.yes), (rows[~passed], rule.no))
        ways = [self.written(bought, own, then) for own, then in sides if len(own)]
        return (
            ways[0]
            if ways[0] == ways[-1]
            else self.tests[rule.test] | {"yes": ways[0], "no": ways[1]}
        )


def buying(worth: Worth, before: Bought, after: Bought, then: Node) -> Node:
    """The cheapest come first, as far as the rules allow."""
    fitted = worth.fitted
    wanted = np.array(sorted(after - before, key=lambda at: (fitted.rules.costs[at], at)), np.int64)
    order = fitted.rules.in_turn(wanted, fitted.probed(dict.fromkeys(before)))
    names: list[Any] = [fitted.names[probe] for probe in order] + then.get("buy", [])
    return {"buy": names, "then": then.get("then", then)} if names else then


def best_purchases(worth: Worth) -> Node:
    start, induction = next(iter(worth.rewards)), _Induction(worth, worth.forecasts.features)
    return buying(worth, frozenset(), start, induction.written(start, np.arange(len(worth.rows))))
