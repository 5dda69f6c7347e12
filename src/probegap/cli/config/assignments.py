"""All that a command assigns: on its command line, and in `hydra.sweeper.params`."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from omegaconf import MISSING, DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from probegap.cli.config import overrides, spelling
from probegap.cli.config.composing import Composer, resolved
from probegap.cli.config.overrides import Assignment
from probegap.cli.config.shipped import GROUPS, settings
from probegap.model.errors import InputError

PARAMS = "hydra.sweeper.params"
# Rows follow the sweep's keys, with the first changing slowest. An experiment's keys come in this
# order, whatever order its file has. The command line's keys follow, as they were typed.
EXPERIMENT_ORDER = (
    "instance",
    "samples",
    "generator",
    "problem",
    "instances",
    "seed",
    "budget",
    "budget_share",
    "solvers",
)


@dataclass(frozen=True)
class Assignments:
    typed: list[Assignment]
    everything: list[Assignment]  # One for each path, in the order of the sweep.


def assignments_of(composer: Composer) -> Assignments:
    typed, typed_params = _typed(composer)
    fixed = [assignment for assignment in typed if not assignment.is_swept]
    base = composer.compose(fixed + [a.picked(0) for a in typed if a.is_swept and a.path in GROUPS])
    hydra = base.config.hydra
    multirun = composer.arguments.multirun or "MULTIRUN" in str(hydra.mode)
    for assignment in (assignment for assignment in typed if assignment.is_swept):
        name = spelling.short_name(assignment.path)
        if name == "experiment":
            raise InputError("run one experiment at a time, or all of ours with task=paper")
        if name.startswith(("hydra.", "hydra/")):
            raise InputError(f"{name} cannot be swept")
        if not multirun:
            raise InputError(f"{name} has several values; add -m to sweep over them")
    params = list(_params(composer, base.config, typed + typed_params))
    if hydra.runtime.choices.get("experiment"):
        order = [*EXPERIMENT_ORDER, *settings(), *base.given, *(param.path for param in params)]
        params.sort(key=lambda param: order.index(param.path))
    return Assignments(typed, _last_of_each(params + typed_params + typed))


def _last_of_each(assignments: list[Assignment]) -> list[Assignment]:
    return [
        assignment
        for position, assignment in enumerate(assignments)
        if all(later.path != assignment.path for later in assignments[position + 1 :])
    ]


def _typed(composer: Composer) -> tuple[list[Assignment], list[Assignment]]:
    """The command line's assignments, and apart from them those that it gives to the sweeper."""
    pairs = [word.partition("=")[::2] for word in composer.arguments.overrides]
    # Of Hydra's two folders, the one for this kind of run goes last, so that it wins.
    unused = spelling.FOLDER_KEYS[not composer.arguments.multirun]
    pairs.sort(
        key=lambda pair: (pair[0].lstrip("+") != "hydra.searchpath", pair[0].lstrip("+") != unused)
    )
    typed, params = [], []
    for key, text in pairs:
        if (name := key.lstrip("+")).startswith(f"{PARAMS}."):
            own = overrides.read(name.removeprefix(f"{PARAMS}."), text, composer.options_of)
            # As in a file, the sweep may be one quoted string.
            if len(own.values) == 1 and isinstance(own.values[0], str) and text[0] in "'\"":
                own = overrides.read(own.path, own.values[0], composer.options_of)
            params.append(own)
            continue
        typed.append(overrides.read(key, text, composer.options_of))
        if name == "hydra.searchpath":
            composer.use_search_path(typed[-1])
    return _last_of_each(typed), params


def _params(
    composer: Composer, config: DictConfig, typed: list[Assignment]
) -> Iterator[Assignment]:
    """The sweeper's parameters that the command line has not replaced."""
    node = OmegaConf.select(config, PARAMS)
    given: Any = OmegaConf.to_container(node) if node else {}
    paths = {key: spelling.path_of(key.lstrip("+~")) for key in given}
    kept = [key for key in given if paths[key] not in {assignment.path for assignment in typed}]
    undecided = [paths[key] for key in kept] + [a.path for a in typed if a.is_swept]
    for key in kept:
        value = _resolved_if_fixed(config, given[key], undecided)
        text = value if isinstance(value, str) else overrides.as_text(value)
        yield overrides.read(key, text, composer.options_of)


def _resolved_if_fixed(config: DictConfig, value: Any, undecided: list[str]) -> Any:
    """An interpolation may spell a whole sweep. One that needs a swept key waits for its value."""
    if not spelling.is_interpolated(value):
        return value
    trial = deepcopy(config)
    for path in undecided:
        OmegaConf.update(trial, path, MISSING, merge=False, force_add=True)
    OmegaConf.update(trial, "_value", value, force_add=True)
    try:
        return resolved(trial, "_value")
    except OmegaConfBaseException:
        return value
