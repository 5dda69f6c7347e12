"""Rows become the table. pandas is imported late, so that a command starts its workers first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from probegap.measuring.brackets import GAPS, SHARES, gaps_of, shares_of, with_beaten_bounds_failed
from probegap.measuring.rows import Row

if TYPE_CHECKING:
    import pandas as pd

LEADING = ("problem", "instance", "n", "budget", "solver", "seed")
MEASURED = ("value", "ci_low", "ci_high", "method", "spend", "probes")
OPTIONAL = ("value_unit", "batch_errors")  # A table has these only if some row does.
CLOSING = ("status", "detail", "seconds", "sense", *OPTIONAL)
RESULTS = (*MEASURED, *GAPS, *SHARES, *CLOSING)
COLUMNS = (*LEADING, *RESULTS)
_TEXT = {"problem", "instance", "solver", "method", "probes", "status", "detail", "sense"}


@dataclass(frozen=True)
class Measured:
    """One instance's rows. `labels` has problem, instance, n, seed, sense, and what was swept."""

    labels: Mapping[str, Any]
    rows: list[Row]


def to_table(measured: Iterable[Measured], swept: Iterable[str] = ()) -> "pd.DataFrame":
    import pandas as pd

    extra = [name for name in swept if name not in LEADING]
    columns: dict[str, list[Any]] = {n: [] for n in (*LEADING, *extra, *RESULTS)}
    for one in measured:
        by_terms = defaultdict(list)
        for row in one.rows:
            by_terms[row.terms].append(row)
        for terms, given in by_terms.items():
            rows = with_beaten_bounds_failed(given, one.labels["problem"], one.labels["sense"])
            derived = gaps_of(rows, one.labels["sense"]), shares_of(rows, one.labels["sense"])
            # A plug-in's own key named price is a label, and comes last to keep its column.
            shared, parts = {**terms._asdict(), **one.labels}, zip(rows, *derived, strict=True)
            fields = [{**shared, **vars(row), **gaps, **shares} for row, gaps, shares in parts]
            for name, column in columns.items():
                column += [own.get(name) for own in fields]
    for name in (name for name in OPTIONAL if not any(columns[name])):
        del columns[name]
    return pd.DataFrame(
        {name: _typed(name, column) for name, column in columns.items()}, copy=False
    )


def records(table: "pd.DataFrame") -> Iterator[Any]:
    """The rows, with their cells as attributes. No stub can know the type of a cell."""
    return table.itertuples(index=False)


def _typed(name: str, column: list[Any]) -> Any:
    import pandas as pd
    import pyarrow

    kinds = set(map(type, column)) - {type(None)}
    if name in _TEXT or not (kinds <= {int, float, np.float64} or kinds == {bool}):
        text = [None if entry is None else str(entry) for entry in column]
        return pd.arrays.ArrowStringArray(  # type: ignore[call-arg]
            pyarrow.array(text, pyarrow.large_string()),
            dtype=pd.StringDtype("pyarrow", na_value=np.nan),
        )
    if kinds in ({int}, {bool}) and None not in column:
        return np.array(column)
    return np.array(column, dtype=float)
