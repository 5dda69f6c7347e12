"""One composed config, and the values that its interpolations take over a sweep.

Interpolations resolve last, once for each combination of the swept values that they mention.
"""

import re
from collections.abc import Iterator
from copy import deepcopy
from itertools import product
from typing import Any

from omegaconf import MISSING, DictConfig, OmegaConf

from probegap.cli.config import options, spelling
from probegap.cli.config.composing import Composed, resolved
from probegap.cli.config.overrides import Assignment
from probegap.cli.config.shipped import GROUPS

Values = dict[str, Any]  # By path.
Picks = tuple[int, ...]  # For each of some swept keys, the position of its value.


def _flat(config: DictConfig) -> Values:
    """The unresolved values by path, without Hydra's own."""
    own = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
    values: Values = {}
    for key, value in OmegaConf.to_container(own).items():  # type: ignore[union-attr]
        if key in GROUPS and isinstance(value, dict):
            values |= {f"{key!s}.{name}": entry for name, entry in value.items()}
        else:
            values[str(key)] = value
    for group in spelling.WITH_PARAMETERS:  # A file need not name what its own name says.
        name = values.pop(group, None) or config.hydra.runtime.choices.get(group)
        if name is not None:
            values.setdefault(f"{group}.name", name)
    return values


class Variant:
    def __init__(self, composed: Composed, value_axes: list[Assignment]) -> None:
        self.config, self.given, self.axes = composed.config, composed.given, value_axes
        self.options: Values = dict(composed.config.hydra.runtime.choices)
        self.values = _flat(composed.config)
        self.resolutions: dict[Picks, Values] = {}
        swept = [value for axis in value_axes for value in axis.values if not _is_number(value)]
        params = OmegaConf.to_container(composed.config.hydra.sweeper).get("params")  # type: ignore[union-attr]
        texts = [text for text in spelling.texts_in([self.values, swept, params]) if "${" in text]
        self.mentioned = set(
            re.findall(r"\w+", " ".join(re.findall(r"\$\{[^}]*", " ".join(texts))))
        )
        self._has_interpolations = bool(texts)
        # A name that is itself computed could be any key's.
        computed = any(re.search(r"\$\{[^}]*\$\{|oc\.(decode|dict)", text) for text in texts)
        self.feeding = [
            position
            for position, axis in enumerate(value_axes)
            if computed
            or axis.path.rpartition(".")[2] in self.mentioned
            or any(spelling.is_interpolated(v) for v in axis.values if not _is_number(v))
        ]

    def drop_defaults(self) -> None:
        """Keep only the parameters that someone set, in a file of theirs or by editing ours.

        The rest must not be passed on: a default would replace an instance file's own key, and
        would appear in a generated instance's name.
        """
        for group in spelling.WITH_PARAMETERS:
            name = self.values.get(f"{group}.name")
            if name is None or spelling.is_interpolated(name):
                continue
            for key, default in options.defaults_of(group, name).items():
                path, value = f"{group}.{key}", self.values.get(f"{group}.{key}")
                unchanged = type(value) is type(default) and value == default
                if key != "name" and (
                    value in (None, MISSING) or (unchanged and path not in self.given)
                ):
                    self.values.pop(path, None)

    def resolve(self, earlier: DictConfig) -> None:
        """`earlier` holds what `${now:...}` has given so far, so that it is the same throughout."""
        if not self._has_interpolations:
            self.resolutions = {(): {}}
            return
        config, axes = deepcopy(self.config), [self.axes[position] for position in self.feeding]
        OmegaConf.copy_cache(earlier, config)
        swept = {axis.path for axis in self.axes}
        waiting = [
            p for p, v in self.values.items() if spelling.is_interpolated(v) and p not in swept
        ]
        for picks in product(*(range(len(axis.values)) for axis in axes)):
            chosen = {axis.path: axis.values[pick] for axis, pick in zip(axes, picks, strict=True)}
            for path, value in chosen.items():
                OmegaConf.update(config, path, value, merge=False, force_add=True)
            paths = waiting + [path for path in chosen if spelling.is_interpolated(chosen[path])]
            self.resolutions[picks] = {path: resolved(config, path) for path in paths}
        OmegaConf.copy_cache(config, earlier)

    def at(self, picks: Picks) -> Values:
        chosen = {axis.path: axis.values[pick] for axis, pick in zip(self.axes, picks, strict=True)}
        return self.values | chosen | self.resolutions[tuple(picks[i] for i in self.feeding)]

    def all_values_of(self, path: str) -> Iterator[Any]:
        axis = next((axis for axis in self.axes if axis.path == path), None)
        if axis and not any(path in resolution for resolution in self.resolutions.values()):
            yield from axis.values
            return
        place = self.feeding.index(self.axes.index(axis)) if axis else 0
        for picks, resolution in self.resolutions.items():
            yield resolution.get(path, axis.values[picks[place]] if axis else self.values.get(path))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float)
