"""The options of a measurement, checked once."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from probegap.evaluate.scorer import Evaluation
from probegap.model import limits
from probegap.model.errors import InputError, located
from probegap.model.keys import Key, Reader, flag, non_negative, one_of, positive, read_keys, whole
from probegap.model.rules import Terms
from probegap.problems import Problem
from probegap.runtime import machine
from probegap.solvers import SOLVERS, solver_named
from probegap.solvers.ladder import in_ladder_order

DEFAULT_SOLVERS = (
    "none", "greedy", "lp_rounding", "best_set", "adaptive_hard", "adaptive_soft",
    "full_information",
)  # fmt: skip
DEFAULT_STANDBY = (
    "searched_set", "adaptive_priced", "sampled_bound", "bound", "adaptive_lookahead", "hard_bound",
    "set_bound",
)  # fmt: skip
DEFAULT_SOLVER_SECONDS = 20.0
TIME_LIMIT = 600.0
TRIALS = 10_000
SPLITS = ("random", "last")  # Which rows of samples are held out.


@dataclass(frozen=True)
class SolverChoice:
    """Which solvers to run. The options in `conf/solvers` have these same keys."""

    names: tuple[str, ...] | None  # None stands for every registered solver.
    only_if_applicable: bool = False  # Leave out, rather than skip, those that do not apply.
    skip_over_seconds: float = math.inf
    standby: tuple[str, ...] = ()  # These join at a budget where an optimum is skipped.

    @classmethod
    def checked(cls, given: Any) -> "SolverChoice":
        """From "default", "all", a name, a list of names, or a mapping of the keys above."""
        if isinstance(given, Mapping):
            keys = {
                "names": Key(lambda names, _: cls.checked(names)),
                "only_if_applicable": Key(flag, None),
                "skip_over_seconds": Key(positive, None),
                "standby": Key(lambda names, _: _solver_names(names), None),
            }
            with located("solvers"):
                read = read_keys({k: v for k, v in given.items() if v is not None}, keys)
            return replace(read.pop("names"), **read)
        if given is None or (isinstance(given, str) and given == "default"):
            return DEFAULT_CHOICE
        if not (names := listed(given)):
            raise InputError("solvers is an empty list")
        if names == ["all"]:
            return cls(None, only_if_applicable=True)
        return cls(_solver_names(names))


DEFAULT_CHOICE = SolverChoice(DEFAULT_SOLVERS, True, DEFAULT_SOLVER_SECONDS, DEFAULT_STANDBY)


@dataclass(frozen=True)
class Settings:
    solvers: SolverChoice = DEFAULT_CHOICE
    seed: int = 0
    evaluation: Evaluation = "auto"
    trials: int = TRIALS
    precision: float | None = None
    time_limit: float = TIME_LIMIT
    memory_limit: float | None = None  # Bytes.
    debug: bool = False

    @classmethod
    def checked(
        cls,
        solvers: Any = None,
        seed: Any = 0,
        evaluation: Any = "auto",
        trials: Any = TRIALS,
        precision: Any = None,
        time_limit: Any = TIME_LIMIT,
        memory_limit: Any = None,
        debug: Any = False,
    ) -> "Settings":
        machine.take_stock()  # The caller may have filled its memory since the last measurement.
        unlimited = time_limit in (None, math.inf)
        return cls(
            SolverChoice.checked(solvers),
            whole(0)(seed, "seed"),
            one_of("auto", "exact", "monte_carlo")(evaluation, "evaluation"),  # type: ignore[arg-type]
            whole(2, limits.TRIALS)(trials, "trials"),
            None if precision is None else positive(precision, "precision"),
            math.inf if unlimited else positive(time_limit, "time_limit"),
            None if memory_limit is None else _bytes(memory_limit),
            flag(debug, "debug"),
        )

    @property
    def memory(self) -> float:
        return min(self.memory_limit or math.inf, machine.row_ceiling().bytes)

    @property
    def resident_memory(self) -> float:
        """What a supervisor enforces. Its own room under a `ulimit` says nothing of a worker's."""
        return min(self.memory_limit or math.inf, machine.resident_ceiling().bytes)

    @property
    def seconds(self) -> float:
        """Work predicted to take longer is skipped."""
        return min(self.solvers.skip_over_seconds, self.time_limit)

    def solvers_for(self, problem: Problem | None) -> list[str]:
        """With no problem to ask, as when a plug-in failed to make it, none is left out."""
        return self._applying(self.solvers.names or in_ladder_order(SOLVERS.entries), problem)

    def standby_for(self, problem: Problem | None) -> list[str]:
        names = self.solvers.standby
        if names == DEFAULT_STANDBY:  # A plug-in that has one of these names was not asked for.
            names = tuple(name for name in names if SOLVERS.is_built_in(name))
        return self._applying(names, problem)

    def _applying(self, names: Iterable[str], problem: Problem | None) -> list[str]:
        if problem is None or not self.solvers.only_if_applicable:
            return list(names)
        return [name for name in names if not objects(name, problem)]


def read_terms(budget: Any, price: Any = None) -> list[Terms]:
    """Each is a number or a list of them. With a price, the budget may be absent or infinite."""

    def read(given: Any, what: str, reader: Reader) -> list[float]:
        if not (numbers := list(dict.fromkeys(reader(entry, what) for entry in listed(given)))):
            raise InputError(f"{what} is an empty list")
        return numbers

    def perhaps_unlimited(entry: Any, what: str) -> float:
        unlimited = entry is None or str(entry).lower() in ("inf", ".inf")
        return math.inf if unlimited else non_negative(entry, what)

    if price is None:
        if budget is None:
            raise InputError("budget is missing; give budget=3, for example, or a price")
        return [Terms(each) for each in read(budget, "budget", non_negative)]
    budgets, prices = read(budget, "budget", perhaps_unlimited), read(price, "price", non_negative)
    return [Terms(*pair) for pair in product(budgets, prices)]


def single_terms(budget: Any, price: Any = None) -> Terms:
    for what, given in (("budget", budget), ("price", price)):
        if isinstance(given, Iterable) and not isinstance(given, str):
            non_negative(given, what)
    return read_terms(budget, price)[0]


def listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _solver_names(given: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(solver_named(name).name for name in listed(given)))


def objects(solver: str, problem: Problem) -> bool:
    try:
        return bool(solver_named(solver).objection(problem))
    except Exception:  # It will raise again when its row is run, and fail that row alone.
        return False


def _bytes(limit: Any) -> float:
    """A number of GiB, or a size with its unit."""
    sized = re.fullmatch(r"\s*([\d.]+)\s*([kmgt])i?b?\s*", str(limit), re.IGNORECASE)
    power = 10 * ("kmgt".index(sized[2].lower()) + 1) if sized else 30
    return positive(sized[1] if sized else limit, "memory_limit") * 2.0**power
