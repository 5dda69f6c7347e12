"""The options that settle how samples are read, and how a message spells them."""

import json
import math
import numbers
import re
import shlex
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from probegap.io import documents
from probegap.model.errors import InputError, located, shown
from probegap.model.keys import Reader, label, list_of, one_of, whole

_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class Options:
    item_column: list[str] = field(default_factory=list)
    value_column: str | None = None
    columns: list[str] = field(default_factory=list)
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    where: dict[str, list[str]] = field(default_factory=dict)
    exclude: list[str] | None = None  # An empty list says that every item is a real one.
    items_in: str | None = None
    missing: list[str] = field(default_factory=list)
    replace: dict[str, str] = field(default_factory=dict)
    unit: str | None = None
    row_column: list[str] | None = None  # An empty list says to pair samples by position.
    header: list[str] | None = None  # For a file with none. An empty list says to number the items.
    signals: dict[str, list[str]] = field(default_factory=dict)  # The columns that each one shows.
    context: list[str] = field(default_factory=list)
    hidden: list[str] | Literal["all"] = field(default_factory=list)

    @property
    def features(self) -> list[str]:
        return [*(name for own in self.signals.values() for name in own), *self.context]

    @classmethod
    def checked(cls, **given: Any) -> "Options":
        read = {key: _READERS[key](value, key) for key, value in given.items() if value is not None}
        return cls(**read)


def _cell(value: Any, what: str) -> str:
    """A value as it would stand in a cell."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if not isinstance(value, str | numbers.Real | np.bool_):
        raise InputError(f"{what} takes text or numbers, not {shown(value)}")
    return unicodedata.normalize("NFC", str(value).strip())


def _cells(value: Any, what: str) -> list[str]:
    several = isinstance(value, list | tuple | set | range | np.ndarray)
    return [_cell(entry, what) for entry in (value if several else [value])]


def _mapping_to(read_entry: Reader, example: str) -> Reader:
    def read(value: Any, what: str) -> dict[str, Any]:
        if isinstance(value, str) and value.lstrip().startswith("{"):
            with located(what):
                value = documents.parse(value, is_json=False)
        if not isinstance(value, Mapping):
            raise InputError(f"{what} must be a mapping such as {example}, not {shown(value)}")
        return {_cell(key, what): read_entry(entry, what) for key, entry in value.items()}

    return read


def _delimiter(value: Any, what: str) -> str:
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(value), str(value))
    if len(delimiter) > 1 or delimiter in ("\n", "\r", '"'):
        raise InputError(f"{what} must be one character, 'tab' or 'space', not {shown(value)}")
    return delimiter


def _header(value: Any, what: str) -> list[str] | None:
    if isinstance(value, bool | np.bool_):
        return None if value else []
    if not isinstance(value, list | tuple | range | np.ndarray) or not any(_cells(value, what)):
        raise InputError(
            f"{what} is a list of names, or false, for a file with no header, not {shown(value)}; "
            "header_row= says where a header is"
        )
    return _cells(value, what)


def _names(value: Any, what: str) -> list[str]:
    is_one = isinstance(value, str | Mapping) or not isinstance(value, Iterable)
    return _cells(value if is_one else list(value), what)


def _signals(value: Any, what: str) -> dict[str, list[str]]:
    if not isinstance(value, Mapping) and not str(value).lstrip().startswith("{"):
        return {name: [name] for name in _names(value, what)}
    signals = _mapping_to(_names, "{static: [size, depth]}")(value, what)
    for name in (name for name, own in signals.items() if not name or not any(own)):
        raise InputError(f"signal {shown(name)} needs a name and at least one column")
    return signals


def _hidden(value: Any, what: str) -> list[str] | str:
    return value if isinstance(value, str) and value == "all" else _names(value, what)


_READERS: dict[str, Reader] = {
    "item_column": _cells,
    "value_column": _cell,
    "columns": list_of(label),
    "encoding": _cell,
    "delimiter": _delimiter,
    "decimal": lambda value, what: _DECIMALS[one_of(*_DECIMALS)(value, what)],
    "header_row": whole(1),
    "sheet": lambda value, _: str(value),
    "where": _mapping_to(_cells, "{metric: rtt}"),
    "exclude": _cells,
    "items_in": one_of("rows", "columns"),
    "missing": _cells,
    "replace": _mapping_to(_cell, "{timeout: 1000}"),
    "unit": label,
    "row_column": _cells,
    "header": _header,
    "signals": _signals,
    "context": _names,
    "hidden": _hidden,
}
NAMES = tuple(_READERS)


def spelled(option: str, value: Any) -> str:
    """An option as it can be pasted into a command."""

    def nested(entry: Any) -> str:
        if isinstance(entry, list):
            return f"[{','.join(map(nested, entry))}]"
        if isinstance(entry, dict):
            return f"{{{', '.join(f'{nested(k)}: {nested(v)}' for k, v in entry.items())}}}"
        text = str(entry)[:200]
        is_plain = re.fullmatch(r"-?[\w./+][\w./+ -]*", text) and text != "null"
        return text if is_plain else json.dumps(text, ensure_ascii=False)

    is_plain = isinstance(value, str) and value.isprintable() and not value.startswith("[")
    return shlex.quote(f"{option}={value[:200] if is_plain else nested(value)}")
