"""What a solver is, and what it returns."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from probegap.engine.outcomes import Chooser
from probegap.evaluate.estimate import Estimate
from probegap.model.arrays import Mask, States
from probegap.model.registry import Registry
from probegap.problems import Problem

if TYPE_CHECKING:
    from probegap.solvers.case import Case

# "hard" and "soft" keep that budget. "over" may spend more, and "bound" is not a policy.
Spending = Literal["hard", "soft", "over", "bound"]


@dataclass(frozen=True)
class Plan:
    """A deterministic policy, with its chance in a lottery. Its moves are built only on demand."""

    chooser: Callable[[], Chooser]
    chance: float = 1.0
    decide: Callable[[Any, States], Any] | None = None  # None: the best solution.
    pricing: tuple[float, float] | None = None  # The price and hard budget that make it optimal.


@dataclass(frozen=True)
class Result:
    estimate: Estimate
    spend: float | None = None
    probed: Mask | None = None
    detail: str = ""
    plans: tuple[Plan, ...] = ()


def _always(problem: Problem) -> str:
    return ""


@dataclass(frozen=True)
class Solver:
    name: str
    run: "Callable[[Case], Result]"
    spending: Spending = "hard"
    objection: Callable[[Problem], str] = _always  # Why it does not apply, or nothing.


SOLVERS: Registry[Solver] = Registry("solver")


def register_solver(
    name: str, spending: Spending = "hard", objection: Callable[[Problem], str] = _always
) -> "Callable[[Callable[[Case], Result]], Callable[[Case], Result]]":
    """Decorator that makes a function of a `Case` available as a solver."""

    def register(run: "Callable[[Case], Result]") -> "Callable[[Case], Result]":
        SOLVERS.add(name, Solver(name, run, spending, objection))
        return run

    return register


def solver_named(name: object) -> Solver:
    """A registered solver, or `rounds_N` for any number of rounds."""
    if numbered := re.fullmatch(r"rounds_([1-9]\d{0,5})", str(name)):
        from probegap.solvers.adaptive import in_rounds

        objection = SOLVERS["two_rounds"].objection
        return Solver(str(name), lambda case: in_rounds(case, int(numbered[1])), "hard", objection)
    return SOLVERS[name]
