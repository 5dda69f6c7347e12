"""task=advise: follow a plan or a policy in the terminal, one probe at a time."""

import math
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from probegap.cli.config.request import Request
from probegap.cli.config.spelling import short_name
from probegap.cli.expansion import SOURCES, Expansion, settings_at
from probegap.io.tables.words import cells
from probegap.measuring.policy import Move, Policy, policy
from probegap.model.errors import InputError, shown
from probegap.planning.observed import reading_of
from probegap.planning.plan import Plan, load_plan, plan
from probegap.planning.validating.folds import TooFewRows
from probegap.problems import Problem
from probegap.problems.core.observations import observe, with_stand_ins
from probegap.report.plan import plan_words
from probegap.report.words import harmless, in_unit, number, solution_text, wrapped


def _parsed(text: str, on_points: bool) -> Any:
    """A comma is decimal unless it could be what separates two coordinates."""
    if not on_points:
        return _with_point(text)
    parts = re.split(r",?[\s;]+", text.strip("()[] "))
    if len(parts) == 1 or "." in text:
        parts = re.split(r"[\s,;]+", text.strip("()[] "))
    return list(map(_with_point, parts)) if len(parts) > 1 else text


def _with_point(text: str) -> str:
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", text):
        whole, rest = text.split(",")
        raise InputError(f"{text} is ambiguous; type {whole}.{rest} or {whole}{rest}")
    return text.replace(",", ".") if re.fullmatch(r"[-+]?[0-9]*,[0-9]+", text) else text


def _asked_for(problem: Problem, item: int) -> str:
    instance = problem.instance
    if item >= instance.n:
        return f"reading, from 0 to {problem.outcomes.counts[item] - 1}"
    if not problem.shows_point(item):
        return in_unit("size" if problem.interleaved else "value", instance.unit)
    axes = ["longitude", "latitude", "z"] if instance.on_sphere else ["x", "y", "z"]
    return f"point index, or {' '.join(axes[: len((instance.coordinates or [[0, 0]])[0])])}"


def _notice(text: str) -> None:
    print(harmless(f"Notice: {text}"), file=sys.stderr)


def _introduced(found: Plan) -> tuple[Plan, Problem]:
    unit = found.unit if found.fitted_problem.objective_has_values_unit else ""
    answer = plan_words.answer(found.to_dict(), found.fitted_problem.sense, unit)
    print(harmless("\n".join(map(wrapped, answer))))
    return found, found.fitted_problem


def _adviser(request: Request) -> tuple[Plan | Policy, Problem]:
    """A saved plan, a new one from samples, or a solver's policy on the instance as it is given."""
    expansion, point = Expansion(request), next(request.points())
    if point["plan"] and not any(point[source] for source in SOURCES):
        request.accept_only("plan")
        return _introduced(load_plan(str(point["plan"])))
    settings = settings_at(point)
    recipe = expansion.recipe(point, settings.seed)
    problem = expansion.problem(recipe)[0]
    expansion.check_all_used()
    if expansion.plan_key("plan"):
        raise InputError("a saved plan needs no instance, samples or generator; give only one")
    terms, solver = expansion.terms_at(point, recipe)[0], point["solver"] or "adaptive_hard"
    budget, price = terms.budget, terms.price if terms.price or terms.budget == math.inf else None
    if recipe.kind == "samples" and not point["solver"]:
        try:
            how: dict[str, Any] = {
                "split": expansion.plan_key("split") or "random",
                "time_limit": settings.time_limit,
            }
            found = plan(problem.instance, None, budget, settings.seed, price=price, **how)
        except TooFewRows as reason:
            _notice(f"There is no validated plan: {reason}. The independent model advises.")
        else:
            for notice in found.notices:
                _notice(notice)
            return _introduced(found)
    elif expansion.plan_key("split"):
        raise InputError("split applies only to a plan, which needs samples and no solver")
    for notice in expansion.notices:
        _notice(notice)
    limits = {"time_limit": settings.time_limit, "memory_limit": point["memory_limit"]}
    followed = policy(problem.instance, budget, solver, settings.seed, price=price, **limits)
    print(f"{solver} at {terms} expects {number(followed.value)}.")
    return followed, problem


class _Stopped(Exception):
    """The user typed stop."""


def _ask(question: str, read: Callable[[str], Any], may_fail: bool = True) -> Any:
    """The answer once `read` accepts it, or None for a probe that failed."""
    while True:
        try:
            text = input(harmless(f"{question}: ")).strip()
        except EOFError:
            raise InputError(f"the input ended while waiting at {shown(question, 200)}") from None
        if text.lower() in ("stop", "q", "quit"):
            raise _Stopped
        if may_fail and text and (cells.is_failure(text) or cells.is_missing(text)):
            return None
        try:
            return read(text)
        except InputError as error:
            print(harmless(f"Try again: {error}"))


class _Walk:
    """One pass through a plan or a policy."""

    def __init__(self, adviser: Plan | Policy, problem: Problem) -> None:
        self.adviser, self.problem = adviser, problem
        samples = problem.instance.samples if isinstance(adviser, Plan) else None
        self.features = samples.features if samples else None
        self.probed: dict[str, Any] = {}  # By item, and by feature.
        self.placed: dict[str, Any] = {}
        self.spent = 0.0

    def _known(self) -> dict[str, Any]:
        return {name: value for name, value in self.probed.items() if value is not None}

    def _move(self) -> Move | None:
        is_plan = isinstance(self.adviser, Plan)
        probed = self.probed if is_plan else with_stand_ins(self.problem, self.probed)
        moves = {"probe": probed, "place": self.placed}
        return self.adviser.step([(kind, *own) for kind in moves for own in moves[kind].items()])

    def _value_of(self, action: str, name: str) -> Any:
        problem, item = self.problem, self.problem.index_of[name]

        def read(text: str) -> Any:
            earlier = (
                self._known() if problem.instance.tests else {}
            )  # They may rule a reading out.
            given = {**earlier, name: _parsed(text, problem.shows_point(item))}
            return observe(problem, given).values[item]

        question = f"{action.capitalize()} {name}. Its {_asked_for(problem, item)}"
        return _ask(question, read, action == "probe")

    def _read_features(self, opening: str, names: list[str]) -> None:
        """If the user stops midway, the rest count as failed."""

        def read(name: str, text: str) -> str:
            assert self.features is not None
            feature = self.features.columns[name]
            if not text:
                raise InputError("type a value, or 'failed'")
            text = _with_point(text) if feature.levels is None else text
            reading_of(name, feature, text)
            return text

        self.probed |= dict.fromkeys(names)
        for name in names:
            asked = "Its value" if opening == f"Probe {name}." else f"Its {name}"
            self.probed[name] = _ask(f"{opening} {asked}", partial(read, name))

    def follow(self) -> None:
        features, problem = self.features, self.problem
        if features and isinstance(self.adviser, Plan) and "purchases" in self.adviser.to_dict():
            self._read_features("The context.", features.context)
        while move := self._move():
            action, name = move
            if features and name in features.signals:
                self.spent += features.costs[name]
                self._read_features(f"Probe {name}.", features.signals[name])
            elif action == "probe":
                self.probed[name] = self._value_of(action, name)
                self.spent += problem.outcomes.costs[problem.index_of[name]]
            elif name in self._known():
                print(harmless(f"Place {name}."))
                self.placed[name] = self.probed[name]
            else:
                self.placed[name] = self._value_of(action, name)

    def decision(self) -> str:
        if self.problem.interleaved:
            return f"Placed: {', '.join(self.placed) or 'nothing'}"
        seen = self.probed if isinstance(self.adviser, Plan) else self._known()
        places = self.problem.instance.coordinates
        return f"Decision: {solution_text(self.adviser.decide(seen), places)}"


def run(request: Request) -> int:
    request.refuse("solvers", "claim", "against")
    if request.swept:
        raise InputError(
            f"task=advise follows one policy, so {short_name(request.swept[0])} cannot be swept"
        )
    walk = _Walk(*_adviser(request))
    print("Type each value you see, 'failed' if a probe showed nothing, or 'stop'.")
    with suppress(_Stopped):
        walk.follow()
    budget = walk.adviser.budget
    print(f"Stop, having spent {walk.spent:g}{f' of {budget:g}' * (budget < math.inf)}.")
    print(harmless(walk.decision()))
    return 0
