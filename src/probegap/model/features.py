"""Columns of samples that tell about the items, and that no solution can use.

A *feature* is such a column. A *signal* is a probe that shows some features, and the *context* is
the features that are known from the start.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from probegap.model.arrays import Floats, Ints
from probegap.model.constraints import CONSTRAINTS, Constraint


@dataclass(frozen=True, eq=False)
class Feature:
    values: Floats  # By row, with NaN where the probe failed. A text is its place among the levels.
    levels: list[str] | None = None  # The texts that it holds, unless it holds numbers.


@dataclass(frozen=True, eq=False)
class Features:
    columns: dict[str, Feature]
    signals: dict[str, list[str]]  # The columns that each one shows.
    context: list[str]
    costs: dict[str, float] = field(default_factory=dict)  # By signal.
    # The keys of the constraints, by item and then by signal, and those of the whole. The instance
    # has only the part that makes sense without signals.
    probe_rules: dict[str, dict[str, Any]] = field(default_factory=dict)
    rules: Mapping[str, Any] = field(default_factory=dict)

    def on_rows(self, rows: Ints) -> "Features":
        own = {name: replace(c, values=c.values[rows]) for name, c in self.columns.items()}
        return replace(self, columns=own)

    def constraints(self) -> tuple[Constraint, ...]:
        """Those that forbid something. Raises InputError if their keys make no sense."""
        given = list(self.probe_rules), list(self.probe_rules.values()), self.rules
        return tuple(made for kind in CONSTRAINTS if (made := kind(*given)).binds)
