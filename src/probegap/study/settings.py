"""The options of a measurement, checked once."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from probegap.evaluate.scorer import Evaluation
from probegap.model import limits, machine
from probegap.model.errors import InputError
from probegap.model.keys import non_negative, one_of, positive, whole
from probegap.problems import Problem
from probegap.solvers import SOLVERS, solver_named
from probegap.solvers.ladder import in_ladder_order

DEFAULT_SOLVERS = (
    "none", "greedy", "lp_rounding", "best_set", "adaptive_hard", "adaptive_soft",
    "full_information",
)  # fmt: skip
DEFAULT_SOLVER_SECONDS = 20.0
TIME_LIMIT = 600.0
TRIALS = 10_000
MEMORY_SHARE = 0.8


@dataclass(frozen=True)
class Settings:
    solvers: tuple[str, ...] | None = None
    seed: int = 0
    evaluation: Evaluation = "auto"
    trials: int = TRIALS
    precision: float | None = None
    time_limit: float = TIME_LIMIT
    memory_limit: float | None = None  # Bytes.

    @classmethod
    def checked(
        cls,
        solvers: str | Iterable[str] | None = None,
        seed: Any = 0,
        evaluation: Any = "auto",
        trials: Any = TRIALS,
        precision: Any = None,
        time_limit: Any = TIME_LIMIT,
        memory_limit: Any = None,
    ) -> "Settings":
        unlimited = time_limit in (None, math.inf)
        return cls(
            _solver_names(solvers),
            whole(0)(seed, "seed"),
            one_of("auto", "exact", "monte_carlo")(evaluation, "evaluation"),  # type: ignore[arg-type]
            whole(2, limits.TRIALS)(trials, "trials"),
            None if precision is None else positive(precision, "precision"),
            math.inf if unlimited else positive(time_limit, "time_limit"),
            None if memory_limit is None else _bytes(memory_limit),
        )

    @property
    def memory(self) -> float:
        return min(self.memory_limit or math.inf, MEMORY_SHARE * machine.memory_bytes())

    @property
    def seconds(self) -> float:
        """Work predicted to take longer is skipped."""
        return self.time_limit if self.solvers else min(DEFAULT_SOLVER_SECONDS, self.time_limit)

    def solvers_for(self, problem: Problem) -> list[str]:
        if self.solvers and self.solvers != ("all",):
            return list(self.solvers)
        offered = in_ladder_order(SOLVERS.entries) if self.solvers else DEFAULT_SOLVERS
        return [name for name in offered if not SOLVERS[name].objection(problem)]


def read_budgets(budget: Any) -> list[float]:
    listed = budget if isinstance(budget, Iterable) and not isinstance(budget, str) else [budget]
    budgets = list(dict.fromkeys(non_negative(entry, "budget") for entry in listed))
    if not budgets:
        raise InputError("budget is an empty list")
    return budgets


def _solver_names(solvers: str | Iterable[str] | None) -> tuple[str, ...] | None:
    if solvers is None or solvers == "default":
        return None
    listed = (
        list(solvers)
        if isinstance(solvers, Iterable) and not isinstance(solvers, str)
        else [solvers]
    )
    if not listed:
        raise InputError("solvers is an empty list")
    if listed == ["all"]:
        return ("all",)
    return tuple(dict.fromkeys(solver_named(name).name for name in listed))


def _bytes(limit: Any) -> float:
    """A number of GiB, or a size with its unit."""
    sized = re.fullmatch(r"\s*([\d.]+)\s*([kmgt])i?b?\s*", str(limit), re.IGNORECASE)
    power = 10 * ("kmgt".index(sized[2].lower()) + 1) if sized else 30
    return positive(sized[1] if sized else limit, "memory_limit") * 2.0**power
