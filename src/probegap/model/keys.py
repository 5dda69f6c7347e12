"""Readers that turn what a user wrote into a checked value.

Files are parsed with every scalar left as text, so that `007` can stay a name. These readers
therefore accept both Python values and their spellings.
"""

import math
import numbers
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from probegap.model import limits
from probegap.model.errors import InputError, shown, unknown

Reader = Callable[[Any, str], Any]
REQUIRED: Any = object()

_SPECIAL = {".inf": math.inf, "+.inf": math.inf, "-.inf": -math.inf, ".nan": math.nan}
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Key:
    """One key of a problem or item: how to read it, and its value when absent."""

    read: Reader
    default: Any = REQUIRED

    def _reading(self, value: Any) -> Any:
        try:
            return self.read(value, "a key")
        except Exception:  # A plug-in's reader may refuse in any way.
            return None

    @property
    def is_text(self) -> bool:
        return isinstance(self._reading(1), str)

    def is_real(self, example: Any) -> bool:
        """Whether a key that can be `example` can be any amount, and not just a count or a name."""
        if not isinstance(self._reading(example), float):
            return False
        return all(self._reading(amount) == amount for amount in (0.0, 1.25, 1e9 + 0.5))


def tidy_keys(given: Any, what: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be a mapping of keys to values, not {shown(given)}")
    tidy = {str(key).strip().lower(): value for key, value in given.items()}
    if len(tidy) < len(given):
        raise InputError(f"{what} repeats a key, in another letter case")
    return tidy


def read_keys(given: Mapping[str, Any], keys: Mapping[str, Key]) -> dict[str, Any]:
    """Check `given` against `keys`. A key whose default is None is left out when absent."""
    for name in given:
        if name not in keys:
            raise unknown("key", name, keys)
    result = {}
    for name, key in keys.items():
        if given.get(name) is not None:
            result[name] = key.read(given[name], name)
        elif key.default is REQUIRED:
            raise InputError(f"{name} is missing")
        elif name in given and key.default is not None:
            raise InputError(f"{name} is empty; give a value or leave the key out")
        elif key.default is not None:
            result[name] = key.default
    return result


def finite(value: Any, what: str) -> float:
    try:
        if isinstance(value, str):
            number = _SPECIAL.get(value.strip().lower()) or float(value)
        elif isinstance(value, numbers.Number) and not isinstance(value, bool | complex):
            number = float(value)  # type: ignore[arg-type]
        else:
            raise ValueError
    except OverflowError:
        number = math.inf
    except ValueError:
        comma = isinstance(value, str) and re.fullmatch(r"\d+,\d+", value.strip())
        hint = "; write decimals with a point" if comma else ""
        raise InputError(f"{what} must be a number, not {shown(value)}{hint}") from None
    if not math.isfinite(number):
        raise InputError(f"{what} must be finite, not {shown(value)}")
    if abs(number) > limits.MAGNITUDE:
        raise InputError(f"{what} is {number:g}, and the limit is {limits.MAGNITUDE:g}")
    return number + 0.0


def non_negative(value: Any, what: str) -> float:
    number = finite(value, what)
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {number:g}")
    return number


def positive(value: Any, what: str) -> float:
    number = finite(value, what)
    if number <= 0:
        raise InputError(f"{what} must be above 0, but is {number:g}")
    return number


def whole(least: int, most: float = math.inf) -> Callable[[Any, str], int]:
    def read(value: Any, what: str) -> int:
        number = finite(value, what)
        if not number.is_integer() or not least <= number <= most:
            span = f"of at least {least}" if most == math.inf else f"from {least} to {most:,}"
            raise InputError(f"{what} must be a whole number {span}, not {number:g}")
        return int(value) if isinstance(value, numbers.Integral) else int(number)

    return read


def flag(value: Any, what: str) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str) and value.strip().lower() in _FLAGS:
        return _FLAGS[value.strip().lower()]
    raise InputError(f"{what} must be true or false, not {shown(value)}")


def one_of(*choices: str) -> Callable[[Any, str], str]:
    def read(value: Any, what: str) -> str:
        word = str(value).strip().lower()
        if word not in choices:
            raise unknown(what, value, choices)
        return word

    return read


def list_of(read_entry: Reader) -> Callable[[Any, str], list[Any]]:
    def read(value: Any, what: str) -> list[Any]:
        if isinstance(value, np.ndarray):
            value = value.tolist()
        if not isinstance(value, list | tuple | range):
            raise InputError(f"{what} must be a list, not {shown(value)}")
        return [read_entry(entry, what) for entry in value]

    return read


def label(value: Any, what: str) -> str:
    if not isinstance(value, str | numbers.Real) or not str(value).strip():
        raise InputError(f"{what} must be text or a number, not {shown(value)}")
    return str(value).strip()


def node_name(value: Any, what: str) -> str:
    """Text, in which 1 and 1.0 are one node."""
    is_whole = isinstance(value, float) and value.is_integer()
    return label(int(value) if is_whole else value, what)
