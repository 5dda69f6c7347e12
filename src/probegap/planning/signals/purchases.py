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
        values: dict[Bought, Floats] = {}
        for bought, estimate in sorted(worth.estimates().items(), key=lambda own: -len(own[0])):
            clock.current().check()
            larger = [other for other in values if other > bought]
            options = [own for own in larger if not any(other < own for other in larger)]
            options.sort(key=lambda own: self.fitted.rules.costs[list(own)].sum())
            stopping = worth.rewards[bought] + estimate - worth.rewards[bought].mean()
            rewards = np.column_stack([stopping, *(values[own] for own in options)])
            seen = set(worth.forecasts.columns([self.fitted.names[probe] for probe in bought]))
            usable = np.flatnonzero([test["by"] in seen for test in self.tests])
            rows, best = np.arange(len(rewards)), int(rewards.mean(axis=0).argmax())
            values[bought] = np.empty(len(rows))
            rule = self._rule(rewards, usable, rows, best, DEEPEST_TEST, values[bought])
            self.rules[bought] = [bought, *options], rule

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
        gains = np.where(is_fair, sums - errors, 0.0).reshape(2, len(usable), -1)
        best = int(np.maximum(gains.max(axis=2), 0).sum(axis=0).argmax())
        if gains[:, best].max() <= 1e-9 * np.abs(rewards[rows]).sum():
            return self._rule(rewards, usable, rows, usual, 0, values)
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
