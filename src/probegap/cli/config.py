"""Compose the config once with Hydra, and expand a sweep into plain dictionaries."""

import math
import shlex
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.config_store import ConfigStore
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from probegap.cli import plugins
from probegap.cli.arguments import Arguments, choices_of, parse
from probegap.generators import GENERATORS
from probegap.generators.base import parameters_of
from probegap.io import documents
from probegap.io.text import decode, read_bytes
from probegap.model import limits, machine
from probegap.model.errors import InputError, located, unknown
from probegap.model.keys import whole
from probegap.problems import PROBLEMS

Point = dict[str, Any]

_NOT_SWEPT = ("task", "out", "title", "plugins", "workers", "insights", "claim")


def shipped(name: str) -> Path:
    """`conf` or `experiments`: inside the package once installed, and beside `src` in a clone."""
    package = Path(__file__).resolve().parents[1]
    return package / name if (package / name).is_dir() else package.parents[1] / name


@dataclass(frozen=True)
class Request:
    words: list[str]
    choices: dict[str, list[Any]]
    extra: frozenset[str]  # Keys for a generator or a problem.
    hydra: DictConfig
    experiment: str | None
    typed: frozenset[str]  # The keys on the command line.

    def accept_only(self, *keys: str) -> None:
        """A key that a task would ignore is a mistake."""
        self.refuse(*sorted(self.typed - {"task", "out", "workers", "plugins", *keys}))

    def refuse(self, *keys: str) -> None:
        for key in (key for key in keys if key in self.typed):
            hint = "; did you mean solvers=[...]?" if key == "solver" else ""
            hint = "; did you mean solver=?" if key == "solvers" else hint
            raise InputError(f"{key} does not apply to task={self.single('task')}{hint}")

    @property
    def command(self) -> str:
        return shlex.join(["probegap", *self.words])

    @property
    def swept(self) -> list[str]:
        return [key for key, values in self.choices.items() if len(values) > 1]

    @property
    def out(self) -> Path:
        default = Path("outputs", self.experiment or str(self.single("task")))
        return Path(self.single("out") or default).expanduser()

    @property
    def given_workers(self) -> int | None:
        count = self.single("workers")
        jobs = self.hydra.hydra.launcher.get("n_jobs", -1)
        count = jobs if count is None and jobs != -1 else count
        return None if count is None else whole(1, 4096)(count, "workers")

    @property
    def workers(self) -> int:
        return self.given_workers or machine.cores()

    def single(self, key: str) -> Any:
        values = self.choices.get(key, [None])
        if len(values) > 1:
            raise InputError(f"{key} cannot be swept here")
        return values[0]

    def points(self) -> Iterator[Point]:
        for values in product(*self.choices.values()):
            yield dict(zip(self.choices, values, strict=True))


def experiment_files(config_dirs: list[Path]) -> dict[str, Path]:
    """The user's experiments hide shipped ones of the same name."""
    folders = [shipped("experiments"), Path("experiments")]
    folders += [root / sub for root in config_dirs for sub in (".", "experiment", "experiments")]
    return {file.stem: file for folder in folders for file in sorted(folder.glob("*.y*ml"))}


def _register_experiment(name: str, arguments: Arguments) -> str:
    known = experiment_files(arguments.config_dirs)
    if name not in known and not Path(name).suffix:
        raise unknown("experiment", name, known)
    file = known.get(name, Path(name))
    with located(file):
        text = decode(read_bytes(file, 2**20), None)[0]
        if not isinstance(documents.parse(text, is_json=False), dict):
            raise InputError("an experiment must be a mapping of keys to values")
        try:
            ConfigStore.instance().store("chosen", OmegaConf.create(text), "experiment", "_global_")
        except (OmegaConfBaseException, yaml.YAMLError) as error:
            raise InputError(str(error).splitlines()[0]) from None
    return file.stem


def _compose(overrides: list[str]) -> tuple[DictConfig, Point]:
    try:
        with initialize_config_dir(str(shipped("conf")), version_base="1.3", job_name="probegap"):
            config = compose("config", overrides, return_hydra_config=True)
        own = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
        return config, dict(OmegaConf.to_container(own, resolve=True))  # type: ignore[arg-type]
    except (HydraException, OmegaConfBaseException) as error:
        hint = (
            "; Slurm needs pip install '.[slurm]'"
            if "submitit" in str(error).splitlines()[0]
            else ""
        )
        raise InputError(str(error).splitlines()[0] + hint) from None


def read_request(words: list[str]) -> Request:
    arguments = parse(words)
    names = arguments.choices.pop("experiment", [])
    if len(names) > 1:
        raise InputError("run one experiment at a time, or all of ours with task=paper")
    experiment = _register_experiment(str(names[0]), arguments) if names else None
    config, values = _compose([*["experiment=chosen"] * bool(names), *arguments.for_hydra])
    choices = {key: [value] for key, value in values.items()}
    for key, text in (config.hydra.sweeper.get("params") or {}).items():
        choices[key.lstrip("+")] = choices_of(key.lstrip("+"), str(text))
    for key, given in arguments.choices.items():
        if len(given) > 1 and not arguments.multirun:
            raise InputError(f"{key} has several values; add -m to sweep over them")
        choices.pop(key, None)  # Sweep in the order that the user wrote.
        choices[key] = given
    if swept := [key for key in _NOT_SWEPT if len(choices[key]) > 1]:
        raise InputError(f"{swept[0]} cannot be swept")
    limits.within(math.prod(map(len, choices.values())), limits.SWEEP_CASES, "cases")

    choices["plugins"] = [plugins.resolve(choices["plugins"][0])]
    plugins.load(choices["plugins"][0])
    standard = set(yaml.safe_load((shipped("conf") / "config.yaml").read_text())) - {"defaults"}
    known = {key for name in GENERATORS.entries for key in parameters_of(name)}
    known |= {key for problem in PROBLEMS.entries.values() for key in problem.keys}
    for key in choices:
        if key not in known | standard:
            raise unknown("key", key, sorted(known | standard | {"experiment"}))
    extra = frozenset(choices.keys() - standard)
    return Request(words, choices, extra, config, experiment, frozenset(arguments.choices))
