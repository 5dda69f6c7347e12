"""task=advise: follow a plan or a policy in the terminal, one probe at a time."""

import math
import re
import sys
from typing import Any

from probegap.cli.config.request import Request
from probegap.cli.config.spelling import short_name
from probegap.cli.expansion import SOURCES, Expansion, settings_at
from probegap.measuring.policy import Policy, policy
from probegap.model.errors import InputError
from probegap.planning.folds import TooFewRows
from probegap.planning.plan import Plan, load_plan, plan
from probegap.problems import Problem
from probegap.problems.core.observations import observe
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
    print(harmless("\n".join(map(wrapped, plan_words.answer(found.to_dict(), unit)))))
    print("Type each value you see, or 'stop'.")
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
    wants_plan = recipe.kind == "samples" and not point["solver"]
    if wants_plan and price is not None:
        _notice("A plan takes no price. The independent model advises.")
    elif wants_plan:
        try:
            how: dict[str, Any] = {
                "split": expansion.plan_key("split") or "random",
                "time_limit": settings.time_limit,
            }
            found = plan(problem.instance, None, budget, settings.seed, **how)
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
    print(
        f"{solver} at {terms} expects {number(followed.value)}. Type each value you see, or 'stop'."
    )
    return followed, problem


def run(request: Request) -> int:
    request.refuse("solvers", "claim", "against")
    if request.swept:
        raise InputError(
            f"task=advise follows one policy, so {short_name(request.swept[0])} cannot be swept"
        )
    adviser, problem = _adviser(request)
    history: list[tuple[str, str, Any]] = []
    seen: dict[str, Any] = {}
    while move := adviser.step(history):
        action, name = move
        asked = _asked_for(problem, item := problem.index_of[name])
        if name in seen:
            print(f"Place {name}.")
            history.append((action, name, seen[name]))
            continue
        try:
            text = input(f"{action.capitalize()} {name}. Its {asked}: ").strip()
        except EOFError:
            raise InputError(f"the input ended while waiting for the {asked} of {name}") from None
        if text.lower() in ("stop", "q", "quit"):
            break
        try:
            earlier = seen if problem.instance.tests else {}  # They may rule a reading out.
            value = observe(
                problem, {**earlier, name: _parsed(text, problem.shows_point(item))}
            ).values[item]
        except InputError as error:
            print(f"Try again: {error}")
            continue
        history.append((action, name, value))
        seen |= {name: value} if action == "probe" else {}
    spent = sum(problem.outcomes.costs[problem.index_of[name]] for name in seen)
    print(f"Stop, having spent {spent:g}{f' of {adviser.budget:g}' * (adviser.budget < math.inf)}.")
    if problem.interleaved:
        print(
            "Placed: "
            f"{', '.join(name for action, name, _ in history if action == 'place') or 'nothing'}"
        )
    else:
        print(f"Decision: {solution_text(adviser.decide(seen), problem.instance.coordinates)}")
    return 0
