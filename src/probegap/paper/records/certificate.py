"""A gap as an exact fraction.

The optima are recomputed from nothing. For a heuristic, only its moves come from the fast engine.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np
from gmpy2 import mpq

from probegap.engine.outcomes import STOP, Chooser
from probegap.measuring.rows import case_of
from probegap.measuring.settings import Settings
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.rules import Terms
from probegap.paper.records.rational_stops import STOPS, Rational, RationalInstance, State, rational
from probegap.paper.records.rational_tests import RationalTests
from probegap.problems import problem_of
from probegap.solvers import solver_named
from probegap.solvers.cache import CaseCache

PLACED = -1  # The digit of an item that is in the knapsack.
# Where things stand: the state, the room left, and under constraints the probed items.
Position = tuple[State, Rational, frozenset[int]]
# A move's probing cost, and each way it can end: its chance, its profit, and the new position.
Move = tuple[Rational, list[tuple[Rational, Rational, Position]]]


class Certifier:
    """Works on rewards: the objective, negated when minimising."""

    def __init__(self, instance: Instance, price: float = 0.0) -> None:
        self.given_price, self.price = price, rational(price)
        tested = RationalTests(instance.to_dict()) if instance.tests else None
        self.instance, self.model = instance, tested or RationalInstance(instance.to_dict())
        self.sign = 1 if problem_of(instance).sense == "max" else -1
        self.joint = instance.problem == "knapsack_sizes" and instance.keys["selection"] == "any"
        self.profits = self.model.column("profit") if self.joint else []
        room = rational(instance.keys["capacity"]) if self.joint else mpq(0)
        self.start: Position = ((None,) * self.model.n, room, frozenset())
        self.shared_kinds = [kind for kind in self.model.kinds if len(kind) > 1]
        self.stop = cache(tested.stop if tested else STOPS[instance.problem](self.model))
        self.moves = cache(lambda position: list(self._moves(position)))
        self.within: Callable[[Position, Rational], Rational] = cache(self._within)

    def _ordered(self, state: State) -> State:
        """Identical items can swap their digits, so one order stands for all: the unprobed last."""
        digits = list(state)
        for kind in self.shared_kinds:
            seen = sorted(digit for item in kind if (digit := state[item]) is not None)
            for item, digit in zip_longest(kind, seen):
                digits[item] = digit
        return tuple(digits)

    def _after(self, state: State, item: int) -> list[tuple[State, Rational]]:
        return [(self._ordered(after), p) for after, p in self.model.after(state, item)]

    def _moves(self, position: Position) -> Iterator[Move]:
        (state, room, probed), model = position, self.model
        distinct = {(model.first_alike[item], digit): item for item, digit in enumerate(state)}
        for (_, digit), item in distinct.items():
            if digit is None and model.may_probe(probed, item):
                more = probed | {item} if model.constrained else probed
                ends = [(p, mpq(0), (after, room, more)) for after, p in self._after(state, item)]
                yield model.costs[item], ends
            if self.joint and digit != PLACED:
                gone = self._ordered((*state[:item], PLACED, *state[item + 1 :]))
                law, profit = model.law(item, digit), self.profits[item]
                yield None, [(p, profit, (gone, room - v, probed)) for v, p in law if v <= room]

    def _stopping(self, position: Position) -> Rational:
        return mpq(0) if self.joint else self.sign * self.stop(position[0])

    def _within(self, position: Position, left: Rational) -> Rational:
        """The best reward under a hard budget. A negative one forbids even free probes."""
        best = self._stopping(position)
        for cost, ends in self.moves(position) if self.joint or left >= 0 else ():
            if cost is None or cost <= left:
                after = left - (cost or 0)
                later = sum(p * (gain + self.within(end, after)) for p, gain, end in ends)
                best = max(best, later - self.price * (cost or 0))
        return best

    def _priced(self, price: Rational) -> tuple[Rational, Rational]:
        """The net reward and spend of the thriftiest best policy at this further price."""

        @cache
        def best(position: Position) -> tuple[Rational, Rational]:
            options = [(self._stopping(position), mpq(0))]
            for cost, ends in self.moves(position):
                net, thrift = -(self.price + price) * (cost or 0), -(cost or 0)
                for p, gain, end in ends:
                    later = best(end)
                    net, thrift = net + p * (gain + later[0]), thrift + p * later[1]
                options.append((net, thrift))
            return max(options)

        net, thrift = best(self.start)
        return net - price * thrift, -thrift

    def soft(self, budget: Rational) -> Rational:
        high, low = self._priced(mpq(0)), (self.within(self.start, mpq(0)), mpq(0))
        if high[1] <= budget:
            return high[0]
        while True:
            price = (high[0] - low[0]) / (high[1] - low[1])
            found = self._priced(price)
            if found[0] - price * found[1] == low[0] - price * low[1]:
                return low[0] + price * (budget - low[1])
            low, high = (found, high) if found[1] <= budget else (low, found)

    def _no_more_probes(self, state: State) -> Rational:
        return self.within((self._ordered(state), *self.start[1:]), mpq(-1))

    def _obeys(self, members: set[int]) -> bool:
        probed = frozenset[int]()
        while ready := [item for item in members - probed if self.model.may_probe(probed, item)]:
            probed |= {ready[0]}
        return probed == members

    def best_set(self, budget: Rational) -> Rational:
        kinds, costs = self.model.kinds, self.model.costs

        def best(chances: dict[State, Rational], first: int, left: Rational) -> Rational:
            members = {item for item, digit in enumerate(next(iter(chances))) if digit is not None}
            gross = sum(p * self._no_more_probes(state) for state, p in chances.items())
            rewards = [
                gross - self.price * (budget - left)
                if not self.model.constrained or self._obeys(members)
                else -math.inf
            ]
            for at in range(first, len(kinds)):
                item = kinds[at][-1]  # It is the last of its kind to be probed.
                if costs[item] <= left and next(iter(chances))[item] is None:
                    more = Counter[State]()
                    for state, p in chances.items():
                        for after, q in self._after(state, item):
                            more[after] += p * q
                    rewards.append(best(more, at, left - costs[item]))
            return max(rewards)

        return best({self.start[0]: mpq(1)}, 0, budget)

    def heuristic(self, solver: str, budget: float) -> Rational:
        problem = problem_of(self.instance)
        terms = Terms(budget, self.given_price)
        entry, case = (
            solver_named(solver),
            case_of(CaseCache(problem), terms, Settings.checked(solver)),
        )
        result, counts = entry.run(case), problem.outcomes.counts
        if entry.randomised or result.one_draw or any(plan.decide for plan in result.plans):
            raise InputError(
                f"{solver} is random or has its own second stage, so it has no certificate"
            )

        def reward(choose: Chooser, state: State) -> Rational:
            digits = [count if d is None else d for d, count in zip(state, counts, strict=True)]
            item = int(choose(np.array([digits], np.int32))[0])
            if item == STOP:
                return self._no_more_probes(state)
            later = sum(p * reward(choose, after) for after, p in self.model.after(state, item))
            return later - self.price * self.model.costs[item]

        draws = [(rational(float(plan.chance)), plan.chooser()) for plan in result.plans]
        total = sum(chance * reward(choose, self.start[0]) for chance, choose in draws)
        return total / sum(chance for chance, _ in draws)

    def value(self, solver: str, budget: float) -> Fraction:
        optima: dict[str, Callable[[Rational], Any]] = {
            "best_set": self.best_set,
            "adaptive_hard": lambda limit: self.within(self.start, limit),
            "adaptive_soft": self.soft,
        }
        limit = rational(budget) if budget < math.inf else sum(self.model.costs)
        reward = optima[solver](limit) if solver in optima else self.heuristic(solver, budget)
        return self.sign * Fraction(int(reward.numerator), int(reward.denominator))


def certified_gap(
    instance: Instance, budget: float, solver: str, against: str, price: float = 0.0
) -> Fraction:
    certifier = Certifier(instance, price)
    value, optimum = certifier.value(solver, budget), certifier.value(against, budget)
    top, bottom = (optimum, value) if certifier.sign > 0 else (value, optimum)
    if top and not bottom:
        raise InputError("the gap is infinite")
    return top / bottom if bottom else Fraction(1)
