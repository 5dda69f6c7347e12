"""One `key=value`, read by Hydra's parser once paths and free text have been quoted for it."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, Quote, QuotedString
from hydra.errors import HydraException

from probegap.cli.config import spelling
from probegap.io import documents
from probegap.model import limits
from probegap.model.errors import InputError

# These are taken as written, with no need for Hydra's quotes around commas, spaces or `=`.
PATHS = ("instance", "samples", "item_table", "experiment", "plan")
COLUMNS = ("item_column", "row_column")  # A name, or a list of them.
TEXT = ("out", "title", *COLUMNS, "value_column", "sheet", "encoding", "delimiter", "decimal")
NAME_LISTS = ("columns", "exclude", "missing", "plugins", "claim", "context")
MAYBE_NAME_LISTS = ("header", "signals", "hidden")
MAPPINGS = ("where", "replace")
_WORDS = ("null", "true", "false", "inf", "nan")  # Hydra reads these as values, even in a key.


@dataclass(frozen=True)
class Assignment:
    """A key in the long spelling, and its values. More than one value is a sweep."""

    path: str
    values: list[Any]
    text: str  # The same values in Hydra's grammar.
    prefix: str = ""  # Hydra's `+`, `++` or `~`, as it was typed.

    @property
    def is_swept(self) -> bool:
        return len(self.values) > 1

    def picked(self, position: int) -> "Assignment":
        return replace(self, values=[self.values[position]], text=as_text(self.values[position]))


def as_text(value: Any) -> str:
    """A value in Hydra's grammar."""
    if isinstance(value, str):
        return QuotedString(value, Quote.single).with_quotes()
    if isinstance(value, list):
        return f"[{','.join(map(as_text, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{key}:{as_text(entry)}' for key, entry in value.items())}}}"
    return "null" if value is None else repr(value)


def read(key: str, text: str, options_of: Callable[[str], list[str]]) -> Assignment:
    """`options_of` lists a group's options, for `glob(...)`."""
    bare = key.lstrip("+~")
    path, prefix = spelling.path_of(bare), key.removesuffix(bare)
    if prefix == "~":
        return Assignment(path, [None], text, prefix)
    if not text.strip() and path != "delimiter":
        raise InputError(f"{bare}= has no value")
    quoted = spelling.with_long_references(_quoted(path, text))
    if (override := _parsed(quoted)) is None:
        raise InputError(
            f"cannot read {bare}={text}; write a list as '{bare}=[a,b]', a sweep as -m {bare}=a,b, "
            f"and other text as '{bare}=\"...\"'"
        )
    if not override.is_sweep_override():
        return Assignment(path, [override.value()], quoted, prefix)
    try:
        if isinstance(pattern := override.value(), Glob):
            values = pattern.filter(options_of(path))
        else:
            values = list(islice(map(_plain, override.sweep_iterator()), limits.SWEEP_CASES + 1))
    except (HydraException, ValueError) as error:
        raise InputError(f"cannot sweep {bare}={text}: {error}") from None
    limits.within(len(values), limits.SWEEP_CASES, f"values of {bare}")
    if not values:
        raise InputError(f"{bare}={text} has no values")
    # A range stays short. Any other sweep is listed, so that a shuffle or a glob is not done twice.
    listed = len(values) == 1 or not re.fullmatch(r"range\([^()]*\)", quoted)
    return Assignment(path, values, ",".join(map(as_text, values)) if listed else quoted, prefix)


def _parsed(text: str) -> Override | None:
    try:
        return OverridesParser.create().parse_override(f"value={text}")
    except HydraException:
        return None


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    if isinstance(value, dict):
        return {_plain(key): _plain(entry) for key, entry in value.items()}
    return value.text if isinstance(value, QuotedString) else value


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1] if quoted else text


def _exists(path: str) -> bool:
    return os.path.exists(os.path.expanduser(path))


def _quoted(path: str, text: str) -> str:
    """The text in Hydra's grammar. Whatever the user has quoted is Hydra's to read."""
    if path in PATHS and _exists(_unquoted(text)):
        return as_text(spelling.literal(_unquoted(text)))
    lists_columns = path in COLUMNS and re.fullmatch(r"\[(.*,.*)?\]", text)
    if path in NAME_LISTS or lists_columns or (path in MAYBE_NAME_LISTS and text.startswith("[")):
        return _as_name_list(text)
    if path in MAPPINGS or (path == "signals" and text.startswith("{")):
        return _as_mapping(text)
    if path == "unit" and not _parsed(text):
        return as_text(text)
    if path not in (*PATHS, *TEXT):
        return text
    is_hydras = text[:1] in ("'", '"') or (path in PATHS and (text == "null" or "${" in text))
    if is_hydras and _parsed(text):
        return text
    parts = text.split(",")
    if path in PATHS and (path == "experiment" or any(map(_exists, parts))):
        return ",".join(as_text(_unquoted(part)) for part in parts)
    return as_text(_unquoted(text))


def _as_mapping(text: str) -> str:
    """Hydra cannot quote a key, so a mapping with one such as `>1000` is handed on as YAML text."""
    try:
        mapping = documents.parse(text, is_json=False)
    except InputError:
        mapping = None
    if (
        not isinstance(mapping, dict)
        or "${" in text
        or any(":" in key for key in mapping if mapping[key] is None)
    ):
        # To YAML, Hydra's `{a:1}` is one key, and a sweep is no mapping.
        return text if _parsed(text) else as_text(re.sub(r"(?<=[^\s:]):(?=\S)", ": ", text))
    is_simple = all(
        re.fullmatch(r"[A-Za-z_]\w*", key, re.ASCII) and key.lower() not in _WORDS
        for key in mapping
    )
    return as_text(mapping if is_simple else text)


def _as_name_list(text: str) -> str:
    """Names stay text here, so that the claim 4.10 is not read as the number 4.1."""
    if _exists(text):
        return as_text([spelling.literal(text)])
    needs_grammar = "],[" in text.replace(" ", "") or re.search(r"\$\{|['\"]", text)
    if (needs_grammar or text == "null") and _parsed(text):
        return text
    names = (name.strip() for name in text.removeprefix("[").removesuffix("]").split(","))
    return as_text([_unquoted(name) for name in names if name])
