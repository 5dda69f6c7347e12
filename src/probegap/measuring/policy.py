"""A solver's policy, in a form that a person or a program can follow."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from probegap.engine.outcomes import STOP, Chooser
from probegap.measuring.rows import case_of, problem_for
from probegap.measuring.settings import TIME_LIMIT, Settings, single_terms
from probegap.model.arrays import Floats, Mask, quietly
from probegap.model.errors import BrokenPromise, InputError, Overrun, Skipped, shown
from probegap.model.instance import Instance
from probegap.model.keys import one_of, whole
from probegap.model.rules import Terms, with_slack
from probegap.model.seeds import stream
from probegap.problems import Problem
from probegap.problems.core.abilities import Mover
from probegap.problems.core.observations import Observations, as_observed, observe
from probegap.runtime import clock
from probegap.runtime.kernel_forms import sized
from probegap.runtime.progress import bar_if_watched
from probegap.solvers import solver_named
from probegap.solvers.cache import CaseCache
from probegap.solvers.case import Case
from probegap.solvers.result import PurePolicy, Result

TREE_FORMAT = 1
Move = tuple[str, str]


class Policy:
    """Made by `probegap.policy`. It keeps no history: pass all that was seen to each call.

    A value that the model does not hold is used as it is by `decide`. `next` reads it as the
    item's nearest outcome, except that the optimal policies for `max_element` and `min_element`
    compare the best value so far with the outcomes of all items. On scenarios, both go by the
    scenario that is nearest to all that was seen.
    """

    def __init__(self, case: Case, solver: str, result: Result, plan: PurePolicy) -> None:
        self._case, self._problem, self._result, self._plan = case, case.problem, result, plan
        self.solver, self.budget = solver, case.rules.terms.budget
        self.price: float = case.price
        self.value: float = result.estimate.value
        self.spend: float = result.spend or 0.0

    def __repr__(self) -> str:
        price = f", price={self.price:g}" * bool(self.price)
        return f"Policy({self.solver!r}, budget={self.budget:g}{price}, value={self.value:g})"

    def __reduce__(self) -> tuple[Any, ...]:
        """Its moves are tables and closures, so a copy solves the instance again."""
        case, place = self._case, [plan is self._plan for plan in self._result.plans].index(True)
        how = {name: getattr(case.scorer, name) for name in ("seed", "evaluation", "trials")}
        settings = Settings(**how, time_limit=case.seconds)
        return _solved_again, (
            self._problem.instance,
            case.rules.terms,
            self.solver,
            settings,
            place,
        )

    @property
    def lottery(self) -> "list[tuple[float, Policy]]":
        """Every policy that the seed could have drawn, with its chance."""
        plans = self._result.plans
        return [(p.chance, Policy(self._case, self.solver, self._result, p)) for p in plans]

    @property
    def fixed_probes(self) -> list[int] | None:
        """A set's items, by position."""
        return None if self._result.probed is None else np.flatnonzero(self._result.probed).tolist()

    @cached_property
    def _choose(self) -> Chooser:
        return self._plan.chooser()

    @cached_property
    def _mover(self) -> Mover | None:
        return self._plan.mover() if self._plan.mover else None

    @cached_property
    def _by_best_value(self) -> Callable[[Mask, float], int] | None:
        make, pricing = self._problem.abilities().best_value_policies, self._plan.pricing
        if make is None or pricing is None or self._case.rules.constraints:
            return None
        if self._problem.instance.has_laws:  # Going by the bins is what earns the row's value.
            return None
        policies = make()
        work = policies.work("hard", pricing[1])
        fits = work.seconds <= self._case.seconds and work.bytes <= self._case.memory
        return policies.rule(*pricing) if fits else None

    def _next_item(self, seen: Observations) -> int:
        if not seen.modelled and self._by_best_value:
            return self._by_best_value(
                seen.seen, max(self._problem.sign * v for v in seen.values.values())
            )
        if self._plan.pricing and self._problem.outcomes.spent(seen.state[None, :])[0] > with_slack(
            self._plan.pricing[1]
        ):
            return STOP
        try:
            return int(self._choose(seen.state[None, :])[0])
        except BrokenPromise as reason:  # On a path that its row never played.
            raise InputError(f"{self.solver}: {reason}") from None

    @quietly
    def next(self, observed: Mapping[str, Any] | None = None) -> str | None:
        """The item to probe after seeing these values, or None to stop."""
        refuse_interleaved(self._problem)
        item = self._next_item(observe(self._problem, observed))
        return None if item == STOP else self._problem.names[item]

    @quietly
    def decide(self, observed: Mapping[str, Any] | None = None) -> Any:
        """The solution to commit to now, by item name."""
        refuse_interleaved(self._problem)
        problem, state = as_observed(self._problem, observe(self._problem, observed))
        return self._plan.decide(problem, state) if self._plan.decide else problem.solution(state)

    @quietly
    def step(self, history: Iterable[tuple[str, str, Any]] = ()) -> Move | None:
        """The move after these (action, item, value) moves: ("probe" or "place", item), or None."""
        probed, placed = read_history(history)
        problem = self._problem
        if not problem.interleaved:
            name = self.next(probed)
            return None if name is None else ("probe", name)
        move = self._interleaved_move(observe(problem, probed), observe(problem, placed).values)
        return None if move is None else (move[0], problem.names[move[1]])

    def _interleaved_move(
        self, seen: Observations, placed: Mapping[int, float]
    ) -> tuple[str, int] | None:
        plan = self._plan
        if self._mover:
            return self._mover(seen.state, placed)
        # An optimal policy mixes the two kinds of move. Any other makes all its probes first.
        if plan.pricing is None and not placed and (item := self._next_item(seen)) != STOP:
            return "probe", item
        problem, state = as_observed(self._problem, seen)
        moves = problem.abilities().interleaving
        assert moves is not None
        if plan.pricing:
            price, budget = plan.pricing
            left = max(0.0, with_slack(budget) - float(problem.outcomes.costs[seen.seen].sum()))
            return moves.best_move(state, placed, price, left)
        if plan.decide:
            return moves.move_in_order(plan.decide(problem, state), placed)
        return moves.move_after_probes(state, placed, not self._result.estimate.approximation)

    def _outcomes(self, name: str, probed: Mapping[str, Any]) -> tuple[Floats, Floats]:
        """What an item may show, given what was probed."""
        problem, at = self._problem, self._problem.index_of[name]
        if name in probed:
            return np.array([probed[name]]), np.ones(1)
        if not (model := problem.abilities().scenarios):
            values = problem.instance.probes[at].values
            state = observe(problem, probed if problem.instance.tests else None).state
            chances = problem.outcomes.chances(state[None, :], np.array([at]))[0, : len(values)]
            return values[chances > 0], chances[chances > 0]
        left = model.listing.groups_of(observe(problem, probed).state[None, :])
        parts = model.listing.probing(left, at)
        return parts.table[parts.firsts, at], parts.masses / left.masses

    def tree(self, max_nodes: int = 2_000) -> dict[str, Any]:
        """The decision tree as plain data, breadth first, `folded` to at most `max_nodes`."""
        problem, root = self._problem, dict[str, Any]()
        points = problem.instance.coordinates
        waiting: deque[tuple[dict[str, Any], list[tuple[str, str, Any]]]] = deque([(root, [])])
        spare = whole(1)(max_nodes, "max_nodes") - 1
        while waiting:
            clock.current().check()
            node, history = waiting.popleft()
            probed, placed = read_history(history)
            if (move := self.step(history)) is None:
                node["decide"] = list(placed) if problem.interleaved else self.decide(probed)
                continue
            action, name = move
            values, chances = self._outcomes(name, probed)
            if len(values) > spare:
                node |= {action: name, "folded": True}
                continue
            node |= {action: name, "branches": []}
            spare -= len(values)
            for value, chance in zip(values, chances, strict=True):
                child: dict[str, Any] = {}
                value = problem.as_seen(item := problem.index_of[name], value)
                where = {"at": points[int(value)]} if points and problem.shows_point(item) else {}
                node["branches"].append(
                    {"value": value, **where, "chance": float(chance), "then": child}
                )
                waiting.append((child, [*history, (action, name, value)]))
        about = {"problem": problem.name, "solver": self.solver, "budget": self.budget}
        if self.price or self.budget == math.inf:  # JSON has no infinity.
            about |= {
                "budget": None if self.budget == math.inf else self.budget,
                "price": self.price,
            }
        return {
            "format": TREE_FORMAT,
            **about,
            "value": self.value,
            "chance": self._plan.chance,
            "root": root,
        }


def refuse_interleaved(problem: Problem) -> None:
    if problem.interleaved:
        raise InputError("probes and placements interleave in this problem; use step(history)")


def read_history(history: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The values seen by probing, and the sizes of the placed items."""
    moves: dict[str, dict[str, Any]] = {"probe": {}, "place": {}}
    for entry in history.items() if isinstance(history, Mapping) else history or ():
        parts = list(entry) if isinstance(entry, list | tuple) else []
        if len(parts) == 2 and isinstance(parts[0], list | tuple):  # (move, value)
            parts = [*parts[0], parts[1]]
        if len(parts) == 2 and parts[0] == "place" and parts[1] in moves["probe"]:
            parts.append(None)
        if len(parts) != 3:
            raise InputError(f"a move must be (action, item, value), not {shown(entry)}")
        action, name, value = one_of(*moves)(parts[0], "action"), str(parts[1]), parts[2]
        if name in moves[action] or name in moves["place"]:
            raise InputError(f"item {shown(name)} cannot be moved again by {action!r}")
        moves[action][name] = moves["probe"].get(name) if value is None else value
    return moves["probe"], moves["place"]


@quietly
def policy_in(case: Case, solver: str) -> Policy:
    """Raises Skipped where the solver does not apply or fit."""
    entry, problem = solver_named(solver), case.problem
    if entry.spending == "bound":
        raise Skipped("it is a bound, not a policy")
    if objection := entry.objection(problem):
        raise Skipped(objection)
    result = entry.run(case)
    if result.relaxed and case.rules.constraints:
        raise Skipped("it sees every item whatever the rules say, so it cannot be followed")
    if not result.plans:
        raise Skipped("it gives a value but no policy")
    draw = stream(case.scorer.seed, "lottery").random()
    drawn = np.searchsorted(np.cumsum([plan.chance for plan in result.plans])[:-1], draw, "right")
    return Policy(case, entry.name, result, result.plans[drawn])


def _solved_again(
    instance: Instance, terms: Terms, solver: str, settings: Settings, place: int
) -> Policy:
    case = case_of(CaseCache(problem_for(instance)), terms, settings)
    return policy_in(case, solver).lottery[place][1]


def policy(
    instance: Instance,
    budget: float | None = None,
    solver: str = "adaptive_hard",
    seed: int = 0,
    *,
    time_limit: float | None = TIME_LIMIT,
    memory_limit: float | str | None = None,
    price: float | None = None,
) -> Policy:
    """The policy behind a solver's row. `seed` draws a soft policy's lottery."""
    settings = Settings.checked([solver], seed, time_limit=time_limit, memory_limit=memory_limit)
    problem = problem_for(instance)
    case = case_of(CaseCache(problem), single_terms(budget, price), settings)
    try:
        waiting = bar_if_watched(1, "policy", solver)
        with clock.limited(settings.time_limit), sized(case.cache.size), waiting:
            return policy_in(case, solver)
    except (Skipped, Overrun, BrokenPromise) as reason:
        raise InputError(f"no policy from {solver}: {reason}") from None
