"""The short spellings of keys, and the one place in the config that each stands for.

A user may write `tail` for `generator.tail`, `hydra.run.dir` for `out`, and `problem: knapsack` for
the choice of a group's option. Every override, file and interpolation is put into the long spelling
before Hydra sees it, so Hydra's own order of precedence holds across spellings.
"""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from probegap.cli.config import options
from probegap.cli.config.shipped import LATER_KEYS, settings

FOLDER_KEYS = ("hydra.run.dir", "hydra.sweep.dir")
WITH_PARAMETERS = ("generator", "problem")

_REFERENCE = re.compile(r"(?<!\\)(\$\{\s*(?:oc\.select:\s*)?)([A-Za-z_][\w.]*)(?=\s*[,}])")


def _is_setting(key: str) -> bool:
    return key in settings() and not (key in LATER_KEYS and options.is_a_plug_ins(key))


def path_of(key: str) -> str:
    """Where a key lives. One that nothing is known about stays as it is."""
    if key in FOLDER_KEYS:
        return "out"
    if _is_setting(key) or key in ("experiment", "defaults", "hydra"):
        return key
    group, dot, name = key.rpartition(".")
    if (dot and group not in WITH_PARAMETERS) or name == "name" or "/" in key:
        return key
    home = options.parameter_homes().get(name)
    return f"{home}.{name}" if home else name


def short_name(path: str) -> str:
    """The name that a path goes by in messages and columns."""
    group, _, name = path.partition(".")
    is_parameter = group in WITH_PARAMETERS and name not in ("", "name") and not _is_setting(name)
    return name if is_parameter else path


def map_text(change: Callable[[str], str], value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: map_text(change, entry) for key, entry in value.items()}
    if isinstance(value, list):
        return [map_text(change, entry) for entry in value]
    return change(value) if isinstance(value, str) else value


def texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for entry in value.values() if isinstance(value, Mapping) else value:
            yield from texts_in(entry)


def is_interpolated(value: Any) -> bool:
    return any("${" in text for text in texts_in(value))


def with_long_references(value: Any) -> Any:
    """`${n}` becomes `${generator.n}`, and `${problem}` becomes the problem's name."""

    def long(found: re.Match[str]) -> str:
        path = path_of(found[2])
        return found[1] + (f"{path}.name" if path in WITH_PARAMETERS else path)

    return map_text(lambda text: _REFERENCE.sub(long, text), value)


def literal(value: Any) -> Any:
    """The value, escaped so that nothing in it is taken for an interpolation."""
    return map_text(lambda text: re.sub(r"(\\*)\$\{", r"\1\1\\${", text), value)


def option_name(group: str, choice: Any) -> str:
    """A list of solvers is an option too, whose name is the list."""
    is_list = group == "solvers" and isinstance(choice, list)
    return json.dumps(choice, ensure_ascii=False) if is_list else str(choice)


def listed_in(option: str) -> list[Any] | None:
    """The list that `option_name` was given, if it was given one."""
    return json.loads(option) if option.startswith("[") else None
