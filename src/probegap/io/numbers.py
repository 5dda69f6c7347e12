"""Numbers as spreadsheets write them: with a decimal point or comma, and grouped digits."""

import re

import numpy as np
import pandas as pd

from probegap.model.arrays import Floats, Mask
from probegap.model.errors import InputError, shown

MISSING = frozenset(["", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "?"])

_GAPS = " \u00a0\u202f\u2009'’"
_EXPONENT = "([eE][+-]?[0-9]+)?"
_INFINITE = "[+-]?[iI][nN][fF]([iI][nN][iI][tT][yY])?"
_OTHER = {".": ",", ",": "."}


def _pattern(decimal: str) -> str:
    whole = f"([0-9]+|[1-9][0-9]{{0,2}}([{_OTHER[decimal]}{_GAPS}][0-9]{{3}})+)"
    return f"[+−-]?({whole}([{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}|{_INFINITE}"


_EITHER = re.compile(f"{_pattern('.')}|{_pattern(',')}")


def is_number(cell: str) -> bool:
    return _EITHER.fullmatch(cell.strip()) is not None


def _matches(column: pd.Series, pattern: str) -> Mask:
    return column.str.fullmatch(f"({pattern})").to_numpy(dtype=bool)


def _is_text(column: pd.Series) -> bool:
    return column.dtype.kind not in "fiu"


def missing(column: pd.Series) -> Mask:
    return (column.str.lower().isin(MISSING) if _is_text(column) else column.isna()).to_numpy(bool)


def numeric(column: pd.Series) -> Mask:
    return _matches(column, _EITHER.pattern) if _is_text(column) else ~missing(column)


def decimal_mark(columns: list[pd.Series], delimiter: str) -> tuple[str, list[str]]:
    """The mark that these columns' numbers prove, and a notice if convention had to settle it."""
    text = [column for column in columns if _is_text(column)]
    if not text:
        return ".", []
    cells = pd.concat(text)
    by_point, by_comma = _matches(cells, _pattern(".")), _matches(cells, _pattern(","))
    only_point, only_comma = cells[by_point & ~by_comma], cells[by_comma & ~by_point]
    if len(only_point) and len(only_comma):
        raise InputError(
            f"row {only_point.index[0]} has {shown(only_point.iloc[0])} but row "
            f"{only_comma.index[0]} has {shown(only_comma.iloc[0])}; use one decimal mark"
        )
    if len(only_point) or len(only_comma):
        return "." if len(only_point) else ",", []
    either = cells[by_point]
    commas = either[either.str.contains(",", regex=False)]
    points = either[either.str.contains(".", regex=False)]
    doubtful = commas if len(commas) else points
    if not len(doubtful) or (delimiter != ";" and not len(commas)):
        return ".", []
    if delimiter == ";" and len(doubtful) == len(either):
        mark = "," if len(commas) else "."
        return mark, [
            f"{shown(doubtful.iloc[0])} was read with a decimal {mark!r}; decimal= overrides."
        ]
    raise InputError(
        f"row {doubtful.index[0]}: {shown(doubtful.iloc[0])} may hold a decimal mark or a "
        "thousands separator; settle it with decimal=point or decimal=comma"
    )


def to_floats(column: pd.Series, name: str, decimal: str) -> Floats:
    """NaN where a sample is missing."""
    if not _is_text(column):
        return column.to_numpy(dtype=float, na_value=np.nan)
    absent = missing(column)
    wrong = column[~absent & ~_matches(column, _pattern(decimal))]
    if len(wrong):
        raise InputError(
            f"row {wrong.index[0]}, column {shown(name)}: {shown(wrong.iloc[0])} is not a number"
        )
    plain = column.mask(absent, "nan").str.replace(f"[{_OTHER[decimal]}{_GAPS}]", "", regex=True)
    plain = plain.str.replace(",", ".", regex=False).str.replace("−", "-", regex=False)
    return plain.to_numpy(dtype=object).astype(float)
