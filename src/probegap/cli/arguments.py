"""Command-line arguments: Hydra's grammar, except that paths and names are taken as written."""

from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Transformer
from hydra.errors import HydraException

from probegap.model import limits
from probegap.model.errors import InputError, shown

_PATHS = ("instance", "samples", "experiment")
_TEXT = ("out", "title", "item_column", "value_column", "sheet", "encoding", "delimiter", "decimal")
_NAME_LISTS = ("columns", "plugins", "claim")


@dataclass
class Arguments:
    multirun: bool = False
    choices: dict[str, list[Any]] = field(default_factory=dict)  # More than one is a sweep.
    for_hydra: list[str] = field(default_factory=list)
    config_dirs: list[Path] = field(default_factory=list)


def parse(words: list[str]) -> Arguments:
    arguments, remaining = Arguments(), iter(words)
    for word in remaining:
        key, equals, text = word.partition("=")
        if word in ("-m", "--multirun"):
            arguments.multirun = True
        elif key in ("-cd", "--config-dir"):
            arguments.config_dirs.append(Path(text or next(remaining, ".")))
        elif not equals or key.startswith("-"):
            raise InputError(
                f"{shown(word)} is not key=value; quote an argument with spaces, as in "
                "'samples=my file.csv', or see --help"
            )
        elif key.lstrip("+") in ("hydra.run.dir", "hydra.sweep.dir"):
            raise InputError(f"name the folder with out=, not {key}=")
        elif key.lstrip("+~").startswith(("hydra.", "hydra/")):
            arguments.for_hydra.append(word)
        else:
            key = key.lstrip("+").removeprefix("generator.").removeprefix("problem.")
            arguments.choices[key] = choices_of(key, text)
    return arguments


def _unquoted(text: str) -> str:
    quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "'\""
    return text[1:-1] if quoted else text


def _exists(text: str) -> bool:
    try:
        return Path(text).expanduser().exists()
    except OSError:
        return False


def choices_of(key: str, text: str) -> list[Any]:
    if not text.strip() and key != "delimiter":
        raise InputError(f"{key}= has no value")
    if key in _TEXT or (key in _PATHS and _exists(_unquoted(text))):
        return [_unquoted(text)]
    if key in _NAME_LISTS:
        names = [text] if _exists(text) else text.removeprefix("[").removesuffix("]").split(",")
        return [[_unquoted(name.strip()) for name in names if name.strip()]]
    if key in _PATHS and not set(text) & set("'\""):
        parts = text.split(",")
        return parts if key == "experiment" or any(map(_exists, parts)) else [text]
    try:
        override = OverridesParser.create().parse_override(f"value={text}")
        if not override.is_sweep_override():
            return [override.value()]
        found = list(islice(override.sweep_iterator(Transformer.encode), limits.SWEEP_CASES + 1))
    except HydraException:
        raise InputError(
            f"cannot read {key}={text}; write a list as '{key}=[a,b]', a sweep as -m {key}=a,b, "
            f"and other text as '{key}=\"...\"'"
        ) from None
    limits.within(len(found), limits.SWEEP_CASES, f"values of {key}")
    if not found:
        raise InputError(f"{key}={text} has no values")
    return found
