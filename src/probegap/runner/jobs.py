"""What is sent to a worker: plain data, with no config and no relative path left in it."""

from dataclasses import dataclass, field
from typing import Any

from probegap.generators import generate
from probegap.measuring.settings import Settings
from probegap.model.instance import Instance
from probegap.model.rules import Terms


@dataclass(frozen=True)
class RowStep:
    """One row to compute."""

    terms: Terms
    solver: str


@dataclass(frozen=True)
class FindingsStep:
    """What a single run finds beyond the rows of these solvers."""

    terms: Terms
    solvers: tuple[str, ...]


@dataclass(frozen=True)
class PlanStep:
    """A single run's validated plan, which has a time limit of its own."""

    terms: Terms
    split: str


Step = RowStep | FindingsStep | PlanStep


def subject_of(step: Step) -> tuple[Terms, str]:
    """The terms and solver of the row that says how the step ended."""
    return step.terms, step.solver if isinstance(step, RowStep) else ""


@dataclass(frozen=True)
class Recipe:
    """How to get one instance."""

    kind: str  # instance, samples or generator
    source: str
    options: dict[str, Any]
    instance: Instance | None = field(default=None, repr=False)  # A file is read only once.

    def made(self) -> Instance:
        return self.instance or generate(self.source, **self.options)


@dataclass(frozen=True)
class Job:
    """The rows to compute for one instance."""

    key: str  # Names the instance's file in the store.
    recipe: Recipe
    settings: Settings
    steps: list[Step]
    standby: tuple[str, ...] = ()  # The solvers that join where an optimum is skipped.
    batched: bool = False  # Whether its worker may report several quick rows at once.
