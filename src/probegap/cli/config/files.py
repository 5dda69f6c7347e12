"""Reading one config file, and putting what it says into the long spelling."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from probegap.cli.config import spelling
from probegap.cli.config.shipped import GROUPS
from probegap.io import documents
from probegap.io.text import decode, read_bytes
from probegap.model.errors import InputError

FORMAT = 1
LARGEST_BYTES = 2**24
GLOBAL = "_global_"


def read(file: Path) -> tuple[Any, dict[str, str]]:
    """The file's contents, and its header: the leading comments of the form `# @key value`."""
    text = decode(read_bytes(file, LARGEST_BYTES), None)[0]
    comments = re.match(r"(?:\s*#.*\n?)*\s*", text)
    assert comments is not None
    header = dict(re.findall(r"^\s*#\s*@(\w+)[ \t]+(\S+)", comments[0], re.MULTILINE))
    if int(header.get("format", FORMAT)) > FORMAT:
        raise InputError(f"format {header['format']} is newer than this probegap reads; upgrade it")
    if comments.end() == len(text):
        return {}, header
    # Our own parser goes first, because it names the line of a mistake and has limits on size.
    if not isinstance(documents.parse(text, is_json=False), dict | list):
        raise InputError("a config must be a mapping of keys to values")
    return OmegaConf.to_container(OmegaConf.create(text)), header


@dataclass
class Overlay:
    """A file whose keys are at the top level, such as an experiment, in the long spelling."""

    # An option's own file cannot choose options, so there a choice is kept as a plain value.
    may_choose: bool
    multirun: bool
    typed_groups: frozenset[str]  # The command line has chosen for these already.
    content: dict[str, Any] = field(default_factory=dict)
    choices: dict[str, Any] = field(default_factory=dict)

    def respelled(self, given: dict[str, Any]) -> dict[str, Any]:
        given = {str(key): value for key, value in given.items()}
        defaults = self._without_choices(given.pop("defaults", None) or [])
        if isinstance(hydra := given.pop("hydra", None), dict):
            self._take_hydra(hydra)
        for key, value in given.items():
            # A top-level `${.n}` means `${n}`, and would mean something else once the key moves.
            value = re.sub(r"\$\{\.(?=\w)", "${", value) if isinstance(value, str) else value
            self._assign(key, value)
        for group, choice in self.choices.items():
            option = None if choice is None else spelling.option_name(group, choice)
            defaults.append({f"override /{group}": option})
        return spelling.with_long_references(self.content) | (
            {"defaults": defaults} if defaults else {}
        )

    def _without_choices(self, defaults: Any) -> list[Any]:
        """Note the entries that choose among our groups, with or without the word `override`."""
        if not isinstance(defaults, list):
            raise InputError("defaults must be a list")
        kept = []
        for entry in defaults:
            key = next(iter(entry)) if isinstance(entry, dict) and len(entry) == 1 else ""
            group = str(key).removeprefix("override ").strip()
            if self.may_choose and group.startswith("/") and group[1:] in GROUPS:
                self.choices[group[1:]] = entry[key]
            else:
                kept.append(entry)
        return kept

    def _take_hydra(self, hydra: dict[str, Any]) -> None:
        """Move Hydra's folder for this kind of run, or else its other one, to `out`."""
        sweeps = self.multirun or "MULTIRUN" in str(hydra.get("mode"))
        for kind in ("run", "sweep") if sweeps else ("sweep", "run"):
            folder = hydra[kind].pop("dir", None) if isinstance(hydra.get(kind), dict) else None
            if folder is not None and spelling.with_long_references(folder) != "${out}":
                self.content["out"] = folder
        self.content["hydra"] = hydra

    def _assign(self, key: str, value: Any) -> None:
        path = spelling.path_of(key)
        group, _, name = path.partition(".")
        if path == "solvers" and isinstance(value, dict) and "names" in value and self.may_choose:
            # This is a whole choice, so the default option's other keys must not show through.
            self.choices.setdefault(path, None)
            self.content |= {} if path in self.typed_groups else {path: value}
        elif path in GROUPS and isinstance(value, dict):
            for parameter, entry in value.items():
                self._assign(f"{path}.{parameter}", entry)
        elif path in GROUPS or (group in spelling.WITH_PARAMETERS and name == "name"):
            self._choose(group, value)
        elif group in GROUPS:
            self.content.setdefault(group, {})[name] = value
        else:
            self.content[path] = value

    def _choose(self, group: str, choice: Any) -> None:
        if self.may_choose and not spelling.is_interpolated(choice):
            self.choices[group] = choice
        elif group not in self.typed_groups:
            # Hydra picks options before it resolves anything, so this one is named by value.
            self.choices |= {group: None} if self.may_choose else {}
            self.content.setdefault(group, {}).update(by_value(group, choice))


def by_value(group: str, choice: Any) -> dict[str, Any]:
    """The keys that name a choice without loading its option's file."""
    if group != "solvers":
        return {"name": choice}
    return {"names": choice} | dict.fromkeys(("only_if_applicable", "skip_over_seconds", "standby"))
