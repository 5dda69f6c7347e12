"""Calling Hydra: to compose a config, and to run its own entry point."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import hydra
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import MissingConfigException
from omegaconf import DictConfig, OmegaConf, read_write

from probegap.cli.config import files, sources, spelling
from probegap.cli.config.arguments import Arguments
from probegap.cli.config.overrides import Assignment, as_text
from probegap.cli.config.shipped import GROUPS, settings, shipped
from probegap.model.errors import InputError, unknown

VERSION_BASE = "1.3"


@contextmanager
def as_input_errors() -> Iterator[None]:
    """Hydra and OmegaConf report a mistake in a config by many kinds of exception."""
    try:
        yield
    except (InputError, BrokenPipeError):
        raise
    except RecursionError as error:
        raise InputError("a config includes or refers to itself") from error
    except Exception as error:
        text = str(error).strip() or str(error.__cause__ or type(error).__name__)
        # What follows these is a listing, or OmegaConf's notes on its own types.
        for end in ("\nConfig search path", "\nAvailable options", "\n    full_key"):
            text = text.partition(end)[0]
        key = getattr(error, "full_key", None)
        message = " ".join(f"{key}: {text}".split() if key else text.split())[:300]
        missing = getattr(error, "missing_cfg_file", None) or ""
        hint = "; Slurm needs pip install '.[slurm]'" * missing.startswith(
            "hydra/launcher/submitit"
        )
        raise InputError(message + hint) from error


def resolved(config: DictConfig, path: str) -> Any:
    """The plain value at a path, with `${hydra:...}` reading this same config."""
    HydraConfig.instance().set_config(config)
    value = OmegaConf.select(config, path, throw_on_missing=True)
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value


def experiment_folders(config_dirs: list[Path]) -> list[Path]:
    """The user's experiments hide shipped ones of the same name."""
    own = [root / sub for root in config_dirs[::-1] for sub in ("experiments", "experiment", ".")]
    return [*own, Path("experiments").resolve(), shipped("experiments")]


@dataclass(frozen=True)
class Composed:
    config: DictConfig
    given: dict[str, None]  # The paths that the user set, in the order of their files.

    def differs_only_in(self, group: str, other: "Composed") -> bool:
        def outside(composed: Composed) -> list[Any]:
            config: Any = OmegaConf.to_container(composed.config)
            choices = config.pop("hydra")["runtime"]["choices"]
            given = {path for path in composed.given if path.partition(".")[0] != group}
            return [config | {group: None}, choices | {group: None}, given]

        return group in self.config and group in other.config and outside(self) == outside(other)

    def with_groups_of(self, others: dict[str, "Composed"]) -> "Composed":
        """This config, with each of some groups taken from another."""
        config, given = deepcopy(self.config), self.given
        for group, other in others.items():
            with read_write(config.hydra):
                config.hydra.runtime.choices[group] = other.config.hydra.runtime.choices[group]
            config[group] = other.config[group]
            given = {path: None for path in given if path.partition(".")[0] != group} | {
                path: None for path in other.given if path.partition(".")[0] == group
            }
        return Composed(config, given)


class Composer:
    """Composes configs for one command, within `session`."""

    def __init__(self, arguments: Arguments, shipped_only: bool) -> None:
        self.arguments, name = arguments, arguments.config_name or "config"
        main = arguments.config_path or shipped("conf")
        if arguments.config_path and not any(
            (main / f"{name}{s}").is_file() for s in sources.SUFFIXES
        ):
            raise InputError(f"--config-path {main} has no {name}.yaml")
        folders = experiment_folders(arguments.config_dirs)[-1 if shipped_only else 0 :]
        self.search = sources.Search(main, name, arguments.config_dirs, folders, arguments.multirun)
        self._search_path: list[str] = []
        self._composed: dict[tuple[str, ...], Composed] = {}

    @contextmanager
    def session(self) -> Iterator[None]:
        with (
            sources.searching(self.search),
            as_input_errors(),
            hydra.initialize_config_dir(str(self.search.main), "probegap", VERSION_BASE),
        ):
            yield

    def forget(self) -> None:
        """Plug-ins bring new options and keys, so what was composed without them is void."""
        self._composed.clear()

    def use_search_path(self, assignment: Assignment) -> None:
        self._search_path = self.words_for([assignment])

    def options_of(self, group: str) -> list[str]:
        loader = GlobalHydra.instance().config_loader()
        return loader.get_group_options(
            group, config_name=self.search.primary, overrides=self._search_path
        )

    def is_group(self, path: str) -> bool:
        if path in settings() or "." in path:
            return path in GROUPS
        return bool(self.options_of(path.partition("@")[0]))

    def compose(self, assignments: Iterable[Assignment]) -> Composed:
        """Each assignment has one value."""
        assignments = list(assignments)
        words = tuple(self.words_for(assignments))
        if words not in self._composed:
            paths = [assignment.path for assignment in assignments]
            self.search.typed_groups, self.search.given = frozenset(paths) & set(GROUPS), {}
            config = self._compose_with_registries(list(words))
            self._composed[words] = Composed(config, self.search.given | dict.fromkeys(paths))
        return self._composed[words]

    def _compose_with_registries(self, words: list[str]) -> DictConfig:
        """An option that no folder has is left to the registries, so a plug-in needs no file."""
        while True:
            try:
                return hydra.compose(self.search.primary, words, return_hydra_config=True)
            except MissingConfigException as error:
                missing = error.missing_cfg_file or ""
                group, _, name = missing.partition("/")
                if group == "experiment":
                    raise unknown(group, name, self.options_of(group)) from None
                if group not in GROUPS or missing in self.search.without_file:
                    raise
                self.search.without_file.add(missing)

    def words_for(self, assignments: list[Assignment]) -> list[str]:
        """The overrides that Hydra is given."""
        return [word for assignment in assignments for word in self._words(assignment)]

    def _words(self, assignment: Assignment) -> list[str]:
        path, value, prefix = assignment.path, assignment.values[0], assignment.prefix
        if prefix == "~":
            return [f"~{path}={assignment.text}" if assignment.text else f"~{path}"]
        if path == "hydra.searchpath" and isinstance(value, list):
            return [f"{path}={as_text([sources.through_our_source(entry) for entry in value])}"]
        if path.startswith(("hydra.", "hydra/")):
            return [f"{prefix}{path}={assignment.text}"]
        if isinstance(value, dict) or not self.is_group(path):
            return [f"++{path}={assignment.text}"]  # Unknown keys are refused later, with a hint.
        if path not in (*GROUPS, "experiment"):
            return [f"{prefix}{path}={assignment.text}"]
        if value is None:
            return [f"~{path}"]
        if spelling.is_interpolated(value) and path in GROUPS:
            return [f"~{path}", f"++{path}={as_text(files.by_value(path, value))}"]
        option = (
            self._experiment(value) if path == "experiment" else spelling.option_name(path, value)
        )
        # Our own primary config lists each of these groups already, so `+` has nothing to add.
        own_primary = self.arguments.config_name or self.arguments.config_path
        return [f"{prefix if own_primary else ''}{path}={as_text(option)}"]

    def _experiment(self, name: Any) -> str:
        """The option's name, for an experiment that is given by its name or by its path."""
        file = Path(str(name)).expanduser()
        if not file.suffix or str(name) in self.options_of("experiment"):
            return str(name)
        if not file.is_file():
            raise InputError(f"{name}: no such file")
        self.search.experiment_files[file.name] = file
        return file.name

    def show(self, words: list[str]) -> None:
        """Let Hydra print what its flags ask for. Call it outside `session`."""
        with sources.searching(self.search), as_input_errors():
            words = [*words, *self.arguments.showing]
            run_hydra(lambda _: None, str(self.search.main), self.search.primary, words)


def run_hydra(task: Callable[[Any], Any], folder: str | None, name: str, words: list[str]) -> None:
    """Run `hydra.main` on these words. It reads them from the process, and raises only if asked."""
    argv, asked = sys.argv, os.environ.get("HYDRA_FULL_ERROR")
    sys.argv, os.environ["HYDRA_FULL_ERROR"] = ["probegap", *words], "1"
    try:
        hydra.main(folder, name, VERSION_BASE)(task)()
    except SystemExit as ending:
        if ending.code:
            raise InputError(f"Hydra could not carry out {' '.join(words)}") from None
    finally:
        sys.argv = argv
        if asked is None:
            del os.environ["HYDRA_FULL_ERROR"]
