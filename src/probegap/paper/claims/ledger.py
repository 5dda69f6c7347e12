"""What a claim is, and how it is judged."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from probegap.model.errors import Skipped
from probegap.model.instance import Instance
from probegap.model.registry import Registry
from probegap.paper.claims.claim_case import ClaimCase, ClaimCases
from probegap.solvers import Solver

TOLERANCE = 1e-9
ORDER = (
    "probing-gain", "2.1", "2.2", "2.3", "2.4", "2-submodular", "2-integral", "2-greedy",
    "2-headline", "3.1", "3.2", "3.3", "3.4", "4.1", "4.2", "4.3", "4.4", "4.5-printed",
    "4.5-repaired", "A.1", "A.1-adaptive", "A-min-element", "C.1", "C.2", "C.3", "C.4", "C-greedy",
    "C-headline", "C-dgv", "D.1", "D.2", "D.3", "D.4", "D.5", "D-steiner", "D-tour", "E.1",
)  # fmt: skip
# The columns for the loss against ADAPT: the worst of all, and that of each of two second stages.
FACTOR, PRINTED, PROOF = "factor", "factor_printed", "factor_proof"


@dataclass(frozen=True)
class Check:
    ratio: float
    informative: bool = True
    details: dict[str, Any] = field(default_factory=dict)
    fallback: bool = False
    factors: Mapping[str, float] = field(default_factory=dict)  # By column.
    # Further measurements. The ledger keeps the largest of each, over all instances.
    measures: Mapping[str, float] = field(default_factory=dict)
    at_least: bool = False  # Whether a good set stood in for ADAPT, so that the ratio may be more.


@dataclass(frozen=True)
class Control:
    """Something wrong, which the claim's own check must reject on the claim's own instances."""

    name: str
    solver: Solver | None = None  # A wrong algorithm in the paper's place.
    parts: Mapping[str, Any] = field(default_factory=dict)  # Wrong arguments for the check.
    alter: Callable[[ClaimCase], ClaimCase] = lambda tried: tried  # Drops an assumption.

    def ratio(self, claim: "Claim", altered: ClaimCase) -> float:
        return claim.check(altered.with_solver(self.solver), **self.parts).ratio


@dataclass(frozen=True)
class Claim:
    id: str
    statement: str
    bound: float
    cases: ClaimCases
    check: Callable[..., Check]
    control: Control
    of_solver: bool = False  # Whether it judges an algorithm, whose place another solver may take.
    origin: Literal["paper", "ours"] = "paper"  # Ours repair or narrow one of the paper's.

    def broken_by(self, ratio: float) -> bool:
        return ratio > self.bound * (1 + TOLERANCE)


@dataclass(frozen=True)
class Verdict:
    row: dict[str, Any]  # Empty if the solver could not be judged on any instance.
    witnesses: dict[str, Instance]  # By path.
    notice: str = ""


@dataclass(frozen=True)
class _Finding:
    check: Check
    instance: Instance
    budget: float


CLAIMS: Registry[Claim] = Registry("claim")
Function = TypeVar("Function", bound=Callable[..., Check])


def claim(
    name: str,
    statement: str,
    bound: float,
    cases: ClaimCases,
    control: Control,
    of_solver: bool = False,
    origin: Literal["paper", "ours"] = "paper",
) -> Callable[[Function], Function]:
    def register(check: Function) -> Function:
        CLAIMS.add(
            name, Claim(name, statement, bound, cases, check, control, of_solver, origin), __name__
        )
        return check

    return register


def _worst(findings: list[_Finding], measure: Callable[[Check], float]) -> _Finding:
    """Rounding, and then the first of equals, keep a witness the same from machine to machine."""
    return max(findings, key=lambda found: float(f"{measure(found.check):.11g}"))


def _findings(claim: Claim, solver: Solver | None) -> tuple[list[_Finding], _Finding, str]:
    """The claim's checks, its control's worst, and a notice of what was left out or sampled."""
    found, controls, left_out, remarks = [], [], [], set[str]()
    for tried in claim.cases():
        altered = claim.control.alter(tried)
        wrong = Check(claim.control.ratio(claim, altered))
        controls.append(_Finding(wrong, altered.instance, altered.budget))
        try:
            check = claim.check(judged := tried.with_solver(solver))
            remarks |= judged.remarks
            found.append(_Finding(check, tried.instance, tried.budget))
        except Skipped as reason:
            if solver is None:
                raise
            left_out.append(str(reason))
    if any(math.isnan(finding.check.ratio) for finding in found + controls):
        raise ArithmeticError(f"claim {claim.id} measured no ratio on some instance")
    # A finite ratio says more than x/0 does, so it stands for the control if it fails too.
    failing = [c for c in controls if claim.broken_by(c.check.ratio) and c.check.ratio < math.inf]
    which = f"{len(left_out)} instances are" if found else "it is"
    notes = [f"{which} left out, since {reason}" for reason in left_out[:1]] + sorted(remarks)
    return found, _worst(failing or controls, lambda check: check.ratio), "; ".join(notes)


def _witness_file(name: str, suffix: str) -> str:
    return f"witnesses/{name}{suffix.replace('_', '-')}.yaml"


def witness_files(name: str) -> list[str]:
    """All that a claim may write."""
    return [
        _witness_file(name, end)
        for end in ("", "-control", f"-{FACTOR}", f"-{PRINTED}", f"-{PROOF}")
    ]


def judge(claim: Claim, solver: Solver | None = None) -> Verdict:
    solver = solver if claim.of_solver else None
    found, control, notice = _findings(claim, solver)
    if not found:
        return Verdict({}, {}, notice)
    # A counterexample is informative whatever it looks like.
    informative = [
        f
        for f in found
        if (f.check.informative and not f.check.at_least) or claim.broken_by(f.check.ratio)
    ]
    worst = _worst(informative or found, lambda check: check.ratio)
    witnesses: dict[str, Instance] = {}

    def file_of(finding: _Finding, suffix: str) -> str:
        same = (path for path, instance in witnesses.items() if instance is finding.instance)
        witnesses[path := next(same, _witness_file(claim.id, suffix))] = finding.instance
        return path

    witness, factors = file_of(worst, ""), dict.fromkeys((FACTOR, PRINTED, PROOF), math.nan)
    parameters = {"instance": worst.instance.name, **worst.check.details}
    for column in factors:
        if measured := [finding for finding in found if column in finding.check.factors]:
            largest = _worst(measured, lambda check: check.factors[column])  # noqa: B023
            factors[column] = largest.check.factors[column]
            parameters[f"{column}_witness"] = file_of(largest, f"-{column}")
            parameters[f"{column}_budget"] = largest.budget
    if names := dict.fromkeys(name for finding in found for name in finding.check.measures):
        largest_of = {name: max(f.check.measures.get(name, 0.0) for f in found) for name in names}
        # JSON has no infinity.
        parameters["largest"] = {k: v if v < math.inf else "inf" for k, v in largest_of.items()}
    row = {
        "claim": claim.id,
        "statement": claim.statement,
        "bound": claim.bound,
        "worst": worst.check.ratio,
        "instances": len(found),
        "informative": len(informative),
        "verdict": "fails" if claim.broken_by(worst.check.ratio) else "holds",
        "witness": witness,
        "budget": worst.budget,
        "parameters": json.dumps(parameters),
        FACTOR: factors[FACTOR],
        "fallbacks": sum(finding.check.fallback for finding in found),
        "control": claim.control.name,
        "control_worst": control.check.ratio,
        "control_witness": file_of(control, "-control"),
        "control_budget": control.budget,
        PRINTED: factors[PRINTED],
        PROOF: factors[PROOF],
        "solver": solver.name if solver else "",
        "origin": claim.origin,
    }
    return Verdict(row, witnesses, notice)
