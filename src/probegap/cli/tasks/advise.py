"""task=advise: follow a policy in the terminal, one probe at a time."""

import re
import sys
from typing import Any

from probegap.cli.config.request import Request
from probegap.cli.config.spelling import short_name
from probegap.cli.units import Planner, budgets_at, settings_at
from probegap.model.errors import InputError
from probegap.problems import Problem
from probegap.report.words import in_unit, number, solution_text
from probegap.study.observations import observe
from probegap.study.policy import policy


def _parsed(text: str, on_points: bool) -> Any:
    parts = [part for part in re.split(r"[\s,;()]+", text) if part]
    return parts if on_points and len(parts) > 1 else text


def _asked_for(problem: Problem) -> str:
    instance = problem.instance
    if not problem.on_points:
        return in_unit("size" if problem.interleaved else "value", instance.unit)
    axes = ["longitude", "latitude", "z"] if instance.on_sphere else ["x", "y", "z"]
    return f"point index, or {' '.join(axes[: len((instance.coordinates or [[0, 0]])[0])])}"


def run(request: Request) -> int:
    request.refuse("solvers", "claim", "against")
    if request.swept:
        raise InputError(
            f"task=advise follows one policy, so {short_name(request.swept[0])} cannot be swept"
        )
    planner, point = Planner(request), next(request.points())
    settings = settings_at(point)
    recipe = planner.recipe(point, settings.seed)
    problem = planner.problem(recipe)[0]
    planner.check_all_used()
    budget, solver = budgets_at(point, recipe)[0], point["solver"] or "adaptive_hard"
    for notice in planner.notices:
        print(f"Notice: {notice}", file=sys.stderr)
    plan = policy(
        problem.instance,
        budget,
        solver,
        settings.seed,
        time_limit=settings.time_limit,
        memory_limit=point["memory_limit"],
    )
    print(
        f"{solver} at budget {budget:g} expects "
        f"{number(plan.value)}. Type each value you see, or 'stop'."
    )
    history: list[tuple[str, str, Any]] = []
    seen: dict[str, Any] = {}
    asked = _asked_for(problem)
    while move := plan.step(history):
        action, name = move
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
            value = observe(problem, {name: _parsed(text, problem.on_points)}).values[
                problem.index_of[name]
            ]
        except InputError as error:
            print(f"Try again: {error}")
            continue
        history.append((action, name, value))
        seen |= {name: value} if action == "probe" else {}
    spent = sum(problem.outcomes.costs[problem.index_of[name]] for name in seen)
    print(f"Stop, having spent {spent:g} of {budget:g}.")
    if problem.interleaved:
        print(
            "Placed: "
            f"{', '.join(name for action, name, _ in history if action == 'place') or 'nothing'}"
        )
    else:
        print(f"Decision: {solution_text(plan.decide(seen))}")
    return 0
