"""A sweep as plain values.

Composing a config takes far longer than solving a small case. So Hydra composes once for each
combination of the groups' options, which we call a *variant*, and swept values are laid over that.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

from omegaconf import DictConfig

from probegap.cli.config import options, spelling
from probegap.cli.config.assignments import assignments_of
from probegap.cli.config.composing import Composed, Composer, resolved
from probegap.cli.config.shipped import GROUPS, settings
from probegap.cli.config.variant import Picks, Values, Variant
from probegap.model import limits
from probegap.model.errors import InputError, unknown
from probegap.runner import plugins


@dataclass(frozen=True)
class Point:
    """One combination of the swept values."""

    settings: Values  # The top-level keys. A generator or a problem is given by its name.
    parameters: Values  # What the user set for the generator or the problem, by its own name.
    swept: Values  # By path. A group is given by its option.

    def __getitem__(self, key: str) -> Any:
        return self.settings[key]


class Sweep:
    def __init__(self, composer: Composer) -> None:
        assignments = assignments_of(composer)
        self.typed = assignments.typed
        self.axes = [assignment for assignment in assignments.everything if assignment.is_swept]
        limits.within(
            math.prod(len(axis.values) for axis in self.axes), limits.SWEEP_CASES, "cases"
        )
        self.group_axes = [axis for axis in self.axes if composer.is_group(axis.path)]
        self.value_axes = [axis for axis in self.axes if axis not in self.group_axes]
        self._composer = composer
        self._fixed = [
            assignment for assignment in assignments.everything if not assignment.is_swept
        ]
        self.variants: dict[Picks, Variant] = {}

    def compose(self, picks: Picks) -> Composed:
        """Options that keep to their own groups combine freely, so each is composed just once."""
        changed = [place for place, pick in enumerate(picks) if pick]
        if len(changed) < 2:
            return self._compose(picks)
        first = self._compose((0,) * len(picks))
        alone = {
            self.group_axes[place].path: self._compose(
                tuple(pick * (other == place) for other, pick in enumerate(picks))
            )
            for place in changed
        }
        if all(first.differs_only_in(group, other) for group, other in alone.items()):
            return first.with_groups_of(alone)
        return self._compose(picks)

    def _compose(self, picks: Picks) -> Composed:
        chosen = [axis.picked(pick) for axis, pick in zip(self.group_axes, picks, strict=True)]
        return self._composer.compose(self._fixed + chosen)

    def first_config(self) -> DictConfig:
        return self.compose((0,) * len(self.group_axes)).config

    def check_names(self) -> None:
        """Compose every variant, and refuse an option or a key that nothing knows."""
        known = {*settings(), "experiment"}
        for picks in product(*(range(len(axis.values)) for axis in self.group_axes)):
            variant = self.variants[picks] = Variant(self.compose(picks), self.value_axes)
            self._check_options(variant)
            variant.drop_defaults()
            for path in (*variant.values, *(axis.path for axis in self.value_axes)):
                group, _, name = path.partition(".")
                if path in ("generator.seed", "generator.problem"):
                    raise InputError(f"{name} is a top-level key, and cannot be set under {group}")
                if group == "solvers" or (group in GROUPS and name == "name"):
                    continue
                # A key of the user's own is welcome if an interpolation has a use for it.
                key = name if group in GROUPS else path
                if key in known or key in variant.mentioned:
                    continue
                known |= options.parameter_homes().keys()
                if key not in known:
                    raise unknown("key", key, sorted(known))

    def _check_options(self, variant: Variant) -> None:
        for group in spelling.WITH_PARAMETERS:
            name = variant.values.get(f"{group}.name")
            if name is None or spelling.is_interpolated(name):
                continue
            try:
                options.defaults_of(group, name)
            except InputError:
                if name in (known := self._composer.options_of(group)):
                    raise InputError(
                        f"{group}/{name}.yaml does not say which {group} it sets up; begin it with "
                        "defaults: [NAME, _self_], or load its plug-in"
                    ) from None
                raise unknown(group, name, known) from None

    def resolve(self) -> None:
        for variant in self.variants.values():
            variant.resolve(self.first_config())

    def values_of(self, path: str) -> list[Any]:
        """The distinct values that a path takes anywhere in the sweep."""
        found = (
            value for variant in self.variants.values() for value in variant.all_values_of(path)
        )
        return list({repr(value): value for value in found}.values())

    def parameter_paths(self) -> list[str]:
        """The paths of the parameters that are set anywhere. A generator's come last, and win."""
        paths = [path for variant in self.variants.values() for path in variant.values]
        homes, found = cache(options.parameter_homes), []
        for path in dict.fromkeys([*paths, *(axis.path for axis in self.value_axes)]):
            group, _, name = path.rpartition(".")
            if group in spelling.WITH_PARAMETERS and name != "name":
                found += [path] * (name in homes())
            elif not group and name not in settings() and name in homes():
                found.append(path)
        return sorted(found, key=lambda path: not path.startswith("problem."))

    def points(self, parameter_paths: list[str]) -> Iterator[Point]:
        groups = [self.axes.index(axis) for axis in self.group_axes]
        others = [self.axes.index(axis) for axis in self.value_axes]
        for picks in product(*(range(len(axis.values)) for axis in self.axes)):
            variant = self.variants[tuple(picks[i] for i in groups)]
            values = variant.at(tuple(picks[i] for i in others))
            own = {key: values.get(key, default) for key, default in settings().items()}
            own |= {group: values.get(f"{group}.name") for group in spelling.WITH_PARAMETERS}
            solvers = {
                p.removeprefix("solvers."): v for p, v in values.items() if p.startswith("solvers.")
            }
            own["solvers"] = solvers or own["solvers"]
            given = [path for path in parameter_paths if values.get(path) is not None]
            swept = {self.axes[i].path: self.axes[i].values[picks[i]] for i in groups}
            swept |= {axis.path: values[axis.path] for axis in self.value_axes}
            yield Point(own, {path.rpartition(".")[2]: values[path] for path in given}, swept)


def sweep_with_plugins(composer: Composer) -> tuple[Sweep, list[str]]:
    """The config names the plug-ins, and they add keys to it. So with any, it is read twice."""
    sweep = Sweep(composer)
    names = plugins.resolve(resolved(sweep.first_config(), "plugins"))
    if set(names) - set(plugins.loaded):
        plugins.load(names)
        composer.forget()
        sweep = Sweep(composer)
    return sweep, names
