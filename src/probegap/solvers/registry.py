"""The solvers by name, and the checks on what they return."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar, get_args

import numpy as np

from probegap.evaluate.estimate import joined
from probegap.model.arrays import Mask
from probegap.model.errors import BrokenPromise, InputError, Skipped, shown, unknown
from probegap.model.keys import flag
from probegap.model.registry import Registry
from probegap.model.rules import EXTRAS, Extra, Terms, with_slack
from probegap.problems import Problem
from probegap.problems.core.abilities import TestModel
from probegap.solvers.case import Case
from probegap.solvers.draws import mean_of_draws, noting_a_draw
from probegap.solvers.result import Result

# "hard" and "soft" keep that kind of budget. "over" may spend more, and "bound" is not a policy.
Spending = Literal["hard", "soft", "over", "bound"]
# What a row says of the optima. Only our own solvers are trusted to say anything.
Proves = Literal[
    "", "hard optimum", "soft optimum", "bound", "sampled bound", "hard bound", "set bound"
]
Function = TypeVar("Function", bound=Callable[[Case], Result])

# An expected spend is a long sum, and carries more rounding error than the cost of one set.
SPEND_TOLERANCE = 1e-9
CLEAR_ERRORS = 4.0  # A sampled mean spend fails its row once it is so many standard errors over.
DECLINED = {"price": "a price", "constraints": "hidden, limits or after"}


def _always_applies(problem: Problem) -> str:
    return ""


def needs_independence(problem: Problem) -> str:
    listed = problem.abilities().scenarios
    return "it relies on independence, but this instance lists scenarios" if listed else ""


def needs_plain_probes(problem: Problem) -> str:
    return (
        "it knows only perfect probes, but this instance has tests"
        if problem.instance.tests
        else needs_independence(problem)
    )


def _with_perfect_tests(case: Case, tests: TestModel) -> Case:
    cache = case.cache.twin("perfect tests", tests.with_perfect_tests)
    scorer = replace(case.scorer, problem=cache.problem, control=None, precision=None)
    rules = cache.problem.rules_of_probing.under(case.rules.terms)
    return replace(case, cache=cache, rules=rules, scorer=scorer)


@dataclass(frozen=True)
class Solver:
    name: str
    function: Callable[[Case], Result]
    spending: Spending = "hard"
    objection: Callable[[Problem], str] = _always_applies  # Why it does not apply, or nothing.
    built_in: bool = True
    declines: tuple[Extra, ...] = ()  # It is skipped where the rules have these.
    proves: Proves = ""
    randomised: bool = False  # Whether its row is the mean over many draws of `case.rng`.

    def run(self, case: Case) -> Result:
        """The function's result, if it keeps the promises that the table relies on."""
        for extra in sorted(case.rules.extras.intersection(self.declines)):
            raise Skipped(f"does not apply: it cannot honour {DECLINED[extra]}")
        if tests := case.problem.abilities().tests if case.problem.instance.tests else None:
            if tests.plain.interleaved:
                raise Skipped("placing unprobed items cannot go with tests; use selection=probed")
            if self.spending == "bound":
                result = self.run(_with_perfect_tests(case, tests))
                return replace(
                    result, detail=joined("as if every test were perfect", result.detail)
                )
        # A plug-in's bound is taken without the price, since it then holds with one too.
        if self.spending == "bound" and not self.built_in:
            case = case.under(Terms(case.rules.terms.budget))
        if case.hard != (self.spending == "hard"):
            case = replace(case, hard=not case.hard)
        with nullcontext() if self.built_in else _left_unchanged(case.problem, self.name):
            if self.randomised:
                result = mean_of_draws(self._checked_call, case)
            else:
                result = noting_a_draw(self._checked_call, case, not self.built_in)
        return self._with_mean_spend_checked(case, result) if self.spending == "soft" else result

    def _checked_call(self, case: Case) -> Result:
        result = self.function(case)
        if not isinstance(result, Result):
            raise BrokenPromise(
                f"{self.name} must return case.probe(items), case.follow(rule) or "
                f"case.lottery(pairs), not a {type(result).__name__}"
            )
        if not math.isfinite(result.estimate.value):
            raise ArithmeticError(f"the value came out as {result.estimate.value}")
        given = result.probed, *(plan.probed for plan in result.plans)
        # A plain set stands there twice, as the result and as its one plan.
        sets = {id(probed): probed for probed in given if probed is not None}.values()
        if self.spending == "hard":
            for probed in sets:
                spend = math.fsum(case.problem.outcomes.costs[probed])
                self._check_budget(case, spend, with_slack(with_slack(case.budget)))
            self._check_budget(case, result.spend or 0.0, case.budget * (1 + SPEND_TOLERANCE))
        for probed in sets if self.spending != "bound" and not result.relaxed else ():
            self._check_constraints(case, probed)
        return result

    def _with_mean_spend_checked(self, case: Case, result: Result) -> Result:
        spend, error = result.spend or 0.0, result.estimate.spend_error
        if result.probed is not None:
            spend = math.fsum(case.problem.outcomes.costs[result.probed])
        if self.built_in or not error:
            self._check_budget(case, spend, case.budget * (1 + SPEND_TOLERANCE))
            return result
        self._check_budget(case, spend, case.budget + CLEAR_ERRORS * error)
        doubt = ", so it may be over the budget" * bool(spend + 2 * error > case.budget)
        sampled = f"its spend is sampled, with a standard error of {error:.2g}{doubt}"
        return replace(result, detail=joined(result.detail, sampled))

    def _check_constraints(self, case: Case, probed: Mask) -> None:
        for name in case.problem.named(case.rules.blocked_in(probed)):
            raise BrokenPromise(
                f"{self.name} probes {shown(name)}, which hidden, limits or after forbids; "
                "ask case.rules.allowed what may be probed"
            )

    def _check_budget(self, case: Case, spend: float, allowed: float) -> None:
        if spend > allowed:
            raise BrokenPromise(
                f"{self.name} spends {spend:.12g}, over its budget of {case.budget:.12g}; "
                'if it may, register it with spending="over"'
            )


@contextmanager
def _left_unchanged(problem: Problem, solver: str) -> Iterator[None]:
    """All rows of an instance share its arrays, so one sorted in place would spoil the others."""
    shared: list[Any] = [
        problem.names,
        problem.values,
        problem.means,
        *vars(problem.outcomes).values(),
    ]
    copies = [array.copy() for array in shared]
    try:
        yield
    finally:
        changed = not all(map(np.array_equal, shared, copies))
        for array, copy in zip(shared, copies, strict=True):
            array[:] = copy
    if changed:
        raise BrokenPromise(f"{solver} changed the arrays of case.problem; work on a copy")


SOLVERS: Registry[Solver] = Registry("solver")


def register_solver(
    name: str,
    spending: Spending = "hard",
    objection: Callable[[Problem], str] = _always_applies,
    *,
    declines: Iterable[Extra] = (),
    randomised: bool = False,
    _proves: Proves = "",
) -> Callable[[Function], Function]:
    """Decorator that makes a function of a `Case` available as a solver.

    It is skipped under the rules that it `declines`: "price", "constraints", or both. If it is
    `randomised`, its row is the mean over many draws of `case.rng`.
    """
    declined = tuple(declines)
    for extra in (extra for extra in declined if extra not in EXTRAS):
        raise unknown("rule to decline", extra, EXTRAS)
    if not isinstance(name, str):
        raise InputError('register_solver needs a name, as in @register_solver("mine")')
    if spending not in get_args(Spending):
        raise unknown("kind of spending", spending, get_args(Spending))
    if flag(randomised, "randomised") and spending == "bound":
        raise InputError("a bound cannot be randomised, since a mean of draws proves nothing")

    def register(function: Function) -> Function:
        module = getattr(function, "__module__", None)
        built_in = (module or "").startswith("probegap.")
        about = spending, objection, built_in, declined, _proves, bool(randomised)
        SOLVERS.add(name, Solver(name, function, *about), module)
        return function

    return register
