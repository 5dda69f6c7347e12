"""What a claim is, and how it is judged."""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from probegap.model.errors import InputError
from probegap.model.instance import Instance
from probegap.model.registry import Registry
from probegap.problems import Problem, problem_of
from probegap.problems.abilities import Rounding
from probegap.solvers.cache import CaseCache
from probegap.solvers.rounding import rounded
from probegap.study.rows import case_of, run_row
from probegap.study.settings import Settings

TOLERANCE = 1e-9
ORDER = (
    "probing-gain", "2.1", "2.2", "2.3", "2.4", "2-submodular", "2-integral", "2-greedy", "3.1",
    "3.2", "3.3", "3.4", "4.1", "4.2", "4.3", "4.4", "4.5-printed", "4.5-repaired", "A.1",
    "A-min-element", "C.1", "C.2", "C.3", "C.4", "C-greedy", "C-dgv", "D.1", "D.2", "D.3", "D.4",
    "D.5", "E.1",
)  # fmt: skip
_EXACTLY = Settings.checked("all", evaluation="exact")


class Trial:
    """One instance and budget, with exact values on demand."""

    def __init__(self, instance: Instance, budget: float) -> None:
        self.instance, self.budget = instance, budget
        self.problem: Problem = problem_of(instance)
        self.case = case_of(CaseCache(self.problem), budget, _EXACTLY)

    def value(self, solver: str) -> float:
        row = run_row(self.case.cache, self.budget, solver, _EXACTLY)
        if row.status != "ok" or row.approximation or row.approximate_choice:
            raise InputError(f"{solver} has no exact value on {self.instance.name}: {row.detail}")
        return row.value

    def variant(self, **keys: Any) -> "Trial":
        return Trial(self.instance.with_keys(**keys), self.budget)

    @cached_property
    def adapt(self) -> float:
        return self.value("adaptive_soft")

    @cached_property
    def rounding(self) -> Rounding:
        return rounded(self.case, self.budget)

    @property
    def leaves_some(self) -> bool:
        """Whether the budget covers the dearest probe, but not all of them."""
        costs = self.problem.outcomes.costs
        return bool(costs.max() <= self.budget < costs.sum())


@dataclass(frozen=True)
class Check:
    ratio: float
    informative: bool = True
    details: dict[str, Any] = field(default_factory=dict)
    fallback: bool = False
    factor: float = math.nan  # The loss against ADAPT, for the theorems that bound it.


Trials = Callable[[], Iterator[Trial]]


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    bound: float
    trials: Trials
    check: Callable[[Trial], Check]


@dataclass(frozen=True)
class Verdict:
    row: dict[str, Any]
    witnesses: dict[str, Instance]  # By path.


CLAIMS: Registry[Claim] = Registry("claim")


def claim(
    name: str, statement: str, bound: float, trials: Trials
) -> Callable[[Callable[[Trial], Check]], Callable[[Trial], Check]]:
    def register(check: Callable[[Trial], Check]) -> Callable[[Trial], Check]:
        CLAIMS.add(name, Claim(name, statement, bound, trials, check), __name__)
        return check

    return register


def judge(claim: Claim) -> Verdict:
    checks = [(claim.check(trial), trial.instance, trial.budget) for trial in claim.trials()]
    if any(math.isnan(check.ratio) for check, *_ in checks):
        raise ArithmeticError(f"claim {claim.id} measured no ratio on some instance")
    # Rounding, and then the first of equals, keep the witness the same from machine to machine.
    worst, instance, budget = max(
        checks, key=lambda c: (float(f"{c[0].ratio:.11g}"), c[0].informative)
    )
    witnesses = {f"witnesses/{claim.id}.yaml": instance}
    parameters = {"instance": instance.name, **worst.details}
    factors = [entry for entry in checks if not math.isnan(entry[0].factor)]
    factor = max(factors, key=lambda entry: entry[0].factor, default=None)
    if factor and factor[0].factor > worst.factor * (1 + TOLERANCE):
        witnesses[f"witnesses/{claim.id}-factor.yaml"] = factor[1]
        parameters |= {"factor_witness": [*witnesses][1], "factor_budget": factor[2]}
    row = {
        "claim": claim.id,
        "statement": claim.statement,
        "bound": claim.bound,
        "worst": worst.ratio,
        "instances": len(checks),
        "informative": sum(check.informative for check, *_ in checks),
        "verdict": "holds" if worst.ratio <= claim.bound * (1 + TOLERANCE) else "fails",
        "witness": next(iter(witnesses)),
        "budget": budget,
        "parameters": json.dumps(parameters),
        "factor": factor[0].factor if factor else math.nan,
        "fallbacks": sum(check.fallback for check, *_ in checks),
    }
    return Verdict(row, witnesses)
