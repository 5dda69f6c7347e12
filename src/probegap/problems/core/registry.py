"""The problems, by name."""

from typing import TypeVar

from probegap.model.arrays import quietly
from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.registry import Registry
from probegap.problems.core.correlated import Correlated
from probegap.problems.core.problem import Problem
from probegap.problems.core.tested import Tested

AnyProblem = TypeVar("AnyProblem", bound=Problem)
PROBLEMS: Registry[type[Problem]] = Registry("problem")


def register_problem(problem: type[AnyProblem]) -> type[AnyProblem]:
    """Class decorator that makes a problem available by its `name`."""
    if getattr(problem, "sense", None) not in ("max", "min") or not hasattr(problem, "name"):
        raise InputError(f"{problem.__name__} needs a name, and a sense of 'max' or 'min'")
    PROBLEMS.add(problem.name, problem, problem.__module__)
    return problem


@quietly
def problem_of(instance: Instance) -> Problem:
    kind = PROBLEMS[instance.problem]
    if instance.tests:
        return Tested(instance, kind)
    return Correlated(instance, kind) if instance.scenarios else kind(instance)
