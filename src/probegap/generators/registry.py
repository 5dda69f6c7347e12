"""A generator is a function from parameters, which can be swept, to an instance in file form."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar

from probegap.model import limits
from probegap.model.arrays import quietly
from probegap.model.errors import BrokenPromise, InputError, located, unknown
from probegap.model.instance import Instance
from probegap.model.keys import whole
from probegap.model.laws import SUPPORT
from probegap.model.registry import Registry
from probegap.problems import PROBLEMS
from probegap.problems.core.building import build

Generator = TypeVar("Generator", bound=Callable[..., dict[str, Any]])
GENERATORS: Registry[Callable[..., dict[str, Any]]] = Registry("generator")


def register_generator(function: Generator) -> Generator:
    """Decorator that makes a function available as a generator, under its own name."""
    GENERATORS.add(function.__name__, function, function.__module__)
    return function


def parameters_of(name: str) -> dict[str, inspect.Parameter]:
    return _named_parameters(GENERATORS[name])


@cache
def _named_parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters.items()
    return {key: p for key, p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}


@quietly
def generate(name: str, **given: Any) -> Instance:
    """An instance from a named generator. Keywords are its parameters, or keys of the problem."""
    function = GENERATORS[name]
    name, parameters = function.__name__, parameters_of(name)
    with located(f"generator {name}"):
        if "n" in given:
            given["n"] = whole(1, limits.ITEMS)(given["n"], "n")
        if "seed" in given:
            given["seed"] = whole(0)(given["seed"], "seed")
        for key, parameter in parameters.items():
            if parameter.default is parameter.empty and key not in given:
                raise InputError(f"{key} is missing")
        own = {key: value for key, value in given.items() if key in parameters}
        data = function(**own)
        if not isinstance(data, Mapping) or "problem" not in data:
            raise BrokenPromise(f"{name} must return a dict that has the keys problem and items")
        problem = PROBLEMS[data["problem"]]
        if PROBLEMS[given.get("problem") or problem.name] is not problem:
            raise InputError(f"it makes {problem.name} instances, not {given['problem']}")
        keys = {key: given[key] for key in given if key not in {*own, "problem", "seed"}}
        for key in keys:
            if key not in (*problem.keys, SUPPORT):
                raise unknown("parameter", key, [*parameters, *problem.keys])
        return build({**data, **keys}, instance_name(name, problem.name, given))


def instance_name(generator: str, problem: str, given: Mapping[str, Any]) -> str:
    """The name says how to make the instance again, as in "uniform tsp n=8 seed=0"."""
    parameters = parameters_of(generator)
    words = [generator, *([problem] if "problem" in parameters else [])]
    keys = [key for key in given if key != "problem" and (key != "seed" or key in parameters)]
    keys.sort(key=lambda key: (key == "seed", key != "n", key))
    return " ".join(words + [f"{key}={given[key]}" for key in keys])
