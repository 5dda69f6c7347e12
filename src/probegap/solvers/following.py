"""A plug-in's rule as a policy that the engine can play, with every move checked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from probegap.engine.outcomes import STOP, Chooser
from probegap.model.arrays import Ints, States
from probegap.model.errors import BrokenPromise, shown
from probegap.model.rules import Rules, with_slack
from probegap.problems import Problem
from probegap.runtime import clock

Rule = Callable[[Any], Any]
MOST_SHOWN = 8


@dataclass(slots=True)
class _Node:
    item: int
    after: dict[int, "_Node"] = field(default_factory=dict)  # By the digit that the item shows.


class _DecisionTree:
    """Grown as far as it is asked, so that the rule is called once for each state."""

    def __init__(self, rule: Rule, problem: Problem) -> None:
        self._rule, self._problem = rule, problem
        self._unprobed: list[int] = problem.outcomes.counts.tolist()
        self._root: _Node | None = None

    def moves(self, states: States) -> Ints:
        probes = (states != self._problem.outcomes.counts).sum(axis=1).tolist()
        return np.fromiter(map(self._move, states, probes), np.int64, len(states))

    def _move(self, state: States, probes: int) -> int:
        """The way from the root gives the order of `seen`."""
        digits, path = state.tolist(), list[int]()
        node = self._root = self._root or _Node(self._ask(path, digits))
        while node.item != STOP and (digit := digits[node.item]) != self._unprobed[node.item]:
            path.append(node.item)
            if digit not in node.after:
                node.after[digit] = _Node(self._ask(path, digits))
            node = node.after[digit]
        if len(path) == probes:
            return node.item
        # Whoever follows a `Policy` may have made probes that the rule did not ask for.
        probed = np.flatnonzero(state != self._problem.outcomes.counts).tolist()
        return self._ask(list(dict.fromkeys(path + probed)), digits)

    def _ask(self, path: list[int], digits: list[int]) -> int:
        clock.current().check()
        problem = self._problem
        values = problem.values[path, [digits[item] for item in path]].tolist()
        if problem.on_points or problem.instance.tests:
            values = list(map(problem.as_seen, path, values))
        seen = dict(zip(map(problem.names.__getitem__, path), values, strict=True))
        if (name := self._rule(dict(seen))) is None:
            return STOP
        if not isinstance(name, str) or name not in problem.index_of:
            raise BrokenPromise(
                f"{_after(seen)}, the rule gives {shown(name)}; it must give an item's name, or "
                "None to stop"
            )
        if name in seen:
            raise BrokenPromise(f"{_after(seen)}, the rule probes {shown(name)} again")
        return problem.index_of[name]


def _after(seen: dict[str, Any]) -> str:
    latest = [f"{name} = {value:g}" for name, value in seen.items()][-MOST_SHOWN:]
    return (
        "after " + ", ".join(["…"] * (len(seen) > MOST_SHOWN) + latest) if seen else "at the start"
    )


def _positions(rule: Rule, states: States) -> Ints:
    items, n = np.asarray(rule(states.copy())), states.shape[1]
    if (
        items.shape != (len(states),)
        or items.dtype.kind not in "iuf"
        or (items != items.round()).any()
    ):
        raise BrokenPromise(
            "a batched rule must give one whole number for each state, but gave an array of "
            f"{items.dtype} with shape {items.shape}"
        )
    if len(wrong := items[(items < STOP) | (items >= n)]):
        raise BrokenPromise(f"a batched rule must give positions below {n}, or -1, not {wrong[0]}")
    return items.astype(np.int64)


def _check(problem: Problem, rules: Rules, hard: bool, states: States, items: Ints) -> None:
    probed, rows = states != problem.outcomes.counts, np.arange(len(states))
    spends = problem.outcomes.spent(states) + rules.costs[items]
    over = hard & (spends > with_slack(with_slack(rules.budget)))
    if not (wrong := (over | ~rules.permitted(probed)[rows, items]) & (items != STOP)).any():
        return
    row = int(wrong.argmax())
    seen = dict(
        zip(problem.named(probed[row]), problem.known(states[row])[probed[row]], strict=True)
    )
    move = f"{_after(seen)}, the rule probes {shown(problem.names[items[row]])}"
    if probed[row, items[row]]:
        raise BrokenPromise(f"{move} again")
    if over[row]:
        raise BrokenPromise(
            f"{move} and so spends {spends[row]:.12g}, over its budget of {rules.budget:.12g}; ask "
            'case.allowed(seen), or register it with spending="soft" if only the mean must fit'
        )
    raise BrokenPromise(f"{move}, which hidden, limits or after forbids; ask case.allowed(seen)")


def chooser_of(rule: Rule, batched: bool, problem: Problem, rules: Rules, hard: bool) -> Chooser:
    """With `hard`, every path must keep the budget."""
    if not callable(rule):
        raise BrokenPromise(f"case.follow needs a function, not {shown(rule)}")
    tree = _DecisionTree(rule, problem)

    def choose(states: States) -> Ints:
        items = _positions(rule, states) if batched else tree.moves(states)
        _check(problem, rules, hard, states, items)
        return items

    return choose
