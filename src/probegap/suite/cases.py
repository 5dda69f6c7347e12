"""The suites that ship in `data`. tools/build_suite.py made them, and a version never changes."""

import gzip
import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from probegap.io.results import read_results
from probegap.model.errors import InputError, unknown
from probegap.model.instance import Instance
from probegap.model.keys import one_of
from probegap.problems import PROBLEMS
from probegap.problems.core.building import build

DATA = Path(__file__).with_name("data")
VERSION = 1
SUITES = ("small", "large")


@dataclass(frozen=True)
class SuiteCase:
    name: str
    origin: str  # Where it came from, in words.
    budget: float
    seed: int
    data: dict[str, Any]  # The instance, in the form of a file.

    @property
    def problem(self) -> str:
        return str(self.data["problem"])

    @cached_property
    def instance(self) -> Instance:
        return build(self.data, self.name)


@dataclass(frozen=True)
class Suite:
    name: str
    trials: int  # A sampled row must meet the same worlds as the reference rows did.
    cases: tuple[SuiteCase, ...]

    @cached_property
    def reference(self) -> pd.DataFrame:
        """Our solvers' rows on these cases, with the optima and bounds that are known."""
        table = read_results(table_file(self.name))
        return table[table.instance.isin([case.name for case in self.cases])]


def cases_file(name: str) -> Path:
    return DATA / f"{name}-v{VERSION}.json.gz"


def table_file(name: str) -> Path:
    return DATA / f"{name}-v{VERSION}.parquet"


@cache
def _whole(name: str) -> Suite:
    stored = json.loads(gzip.decompress(cases_file(name).read_bytes()))
    return Suite(name, stored["trials"], tuple(SuiteCase(**case) for case in stored["cases"]))


def suite_named(name: Any, problems: Iterable[str] | None = None) -> Suite:
    """All its cases, or those of these problems."""
    whole = _whole(one_of(*SUITES)(name, "suite"))
    # A plug-in that has taken a problem's name is another problem.
    known = [p for p in dict.fromkeys(c.problem for c in whole.cases) if PROBLEMS.is_built_in(p)]
    wanted = known if problems is None else [PROBLEMS[problem].name for problem in problems]
    for problem in (problem for problem in wanted if problem not in known):
        raise InputError(f"the suite has only our own problems: {unknown('one', problem, known)}")
    return Suite(whole.name, whole.trials, tuple(c for c in whole.cases if c.problem in wanted))
