"""Where Hydra finds configs. These are its plug-in points for search paths and for sources."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import deepcopy
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.object_type import ObjectType
from hydra.core.plugins import Plugins
from hydra.plugins.config_source import ConfigResult, ConfigSource
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import OmegaConf

from probegap.cli.config import files, options, spelling
from probegap.cli.config.shipped import GROUPS, primary_config, settings, shipped
from probegap.model.errors import InputError, located
from probegap.runner import plugins

SUFFIXES = (".yaml", ".yml")
Names = list[str]
OUR_SETTINGS = "probegap_settings"  # A config of the top-level keys alone.


@dataclass
class Search:
    """What one command searches. Hydra makes the sources, so they read this from `active`."""

    main: Path
    primary: str
    config_dirs: list[Path]
    experiment_folders: list[Path]  # An earlier one hides a later one.
    multirun: bool
    experiment_files: dict[str, Path] = field(default_factory=dict)  # Those given by their path.
    typed_groups: frozenset[str] = frozenset()
    without_file: set[str] = field(default_factory=set)  # Options for the registries to supply.
    given: dict[str, None] = field(default_factory=dict)  # The paths that the user's files set.


active: ContextVar[Search | None] = ContextVar("search", default=None)


@contextmanager
def searching(search: Search) -> Iterator[None]:
    for plugin in (_SearchPath, FolderSource, ExperimentSource, RegistrySource):
        Plugins.instance().register(plugin)
    token = active.set(search)
    try:
        yield
    finally:
        active.reset(token)


class _SearchPath(SearchPathPlugin):
    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        if (search := active.get()) is None:
            return
        for element in search_path.get_path():
            if element.provider == "main":
                element.path = FolderSource.at(search.main)
        for folder in search.experiment_folders:
            search_path.append("experiments", ExperimentSource.at(folder))
        if search.main != shipped("conf"):
            search_path.append("probegap", FolderSource.at(shipped("conf")))
        for folder in search.config_dirs:
            search_path.append("command-line", FolderSource.at(folder))
        search_path.append("plug-ins", RegistrySource.at(""))


def through_our_source(entry: Any) -> Any:
    """An entry of `hydra.searchpath`, so that the short spellings work in its folder too."""
    if not isinstance(entry, str) or ("://" in entry and not entry.startswith("file://")):
        return entry
    return FolderSource.at(entry.removeprefix("file://"))


class _Source(ConfigSource):
    @classmethod
    def at(cls, place: object) -> str:
        return f"{cls.scheme()}://{place}"

    @property
    def search(self) -> Search:
        search = active.get()
        assert search is not None
        return search

    def _result(self, content: Any, package: str | None) -> ConfigResult:
        config = OmegaConf.create(content)
        return ConfigResult(self.provider, self.full_path(), config, {"package": package})


class FolderSource(_Source):
    """A folder of config files, as Hydra reads one, except that short spellings are allowed."""

    @staticmethod
    def scheme() -> str:
        return "probegap"

    @property
    def folder(self) -> Path:
        return Path(self.path).expanduser()

    def file_of(self, config_path: str) -> Path | None:
        return _config_file(self.folder, config_path.removesuffix(SUFFIXES[0]))

    def available(self) -> bool:
        return self.folder.is_dir()

    def is_config(self, config_path: str) -> bool:
        return self.file_of(config_path) is not None

    def is_group(self, config_path: str) -> bool:
        # A folder that happens to be called `samples` or `out` must not turn that key into a group.
        is_setting = config_path in settings() and config_path not in GROUPS
        return not is_setting and (self.folder / config_path).is_dir()

    def list(self, config_path: str, results_filter: ObjectType | None) -> Names:
        names = set()
        for entry in (self.folder / config_path).iterdir():
            is_group = self.is_group(str(Path(config_path, entry.name))) and entry.name[0] != "."
            if is_group and results_filter != ObjectType.CONFIG:
                names.add(entry.name)
            if entry.suffix in SUFFIXES and results_filter != ObjectType.GROUP:
                names.add(entry.stem)
        return sorted(names)

    def load_config(self, config_path: str) -> ConfigResult:
        file, group = self.file_of(config_path), config_path.rpartition("/")[0].split("/")[0]
        assert file is not None
        with located(file):
            content, header = files.read(file)
            package = header.get("package", files.GLOBAL if group == "experiment" else None)
            if file.is_relative_to(shipped("conf")):
                return self._result(content, package)
            if package == files.GLOBAL or not (group or package):
                return self._result(self._overlay(content, config_path, group), package)
            return self._result(self._option(content, package or group), package)

    def _overlay(self, content: Any, config_path: str, group: str) -> dict[str, Any]:
        if not isinstance(content, dict):
            raise InputError("a config must be a mapping of keys to values")
        search = self.search
        is_primary = config_path.removesuffix(SUFFIXES[0]) == search.primary
        if is_primary and "defaults" not in content:
            content["defaults"] = _defaults_around_self()
        overlay = files.Overlay(group not in GROUPS, search.multirun, search.typed_groups - {group})
        content = overlay.respelled(content)
        if isinstance(folders := content.get("hydra", {}).get("searchpath"), list):
            content["hydra"]["searchpath"] = [through_our_source(entry) for entry in folders]
        for name in GROUPS:
            search.given |= dict.fromkeys(f"{name}.{key}" for key in content.get(name, {}))
        return content

    def _option(self, content: Any, package: str) -> Any:
        if package == "solvers" and isinstance(content, list):
            content = files.by_value(package, content)
        if not isinstance(content, dict):
            raise InputError("a config must be a mapping of keys to values")
        self.search.given |= dict.fromkeys(f"{package}.{key}" for key in content)
        defaults = {"defaults": content.pop("defaults")} if "defaults" in content else {}
        return defaults | spelling.with_long_references(content)


class ExperimentSource(FolderSource):
    """A folder whose files are the options of the group `experiment`."""

    @staticmethod
    def scheme() -> str:
        return "probegap-experiments"

    def file_of(self, config_path: str) -> Path | None:
        group, _, name = config_path.partition("/")
        if group != "experiment":
            return None
        return self.search.experiment_files.get(name) or super().file_of(name)

    def available(self) -> bool:
        return True

    def is_group(self, config_path: str) -> bool:
        return config_path in ("", "experiment")

    def list(self, config_path: str, results_filter: ObjectType | None) -> Names:
        if not config_path:
            return [] if results_filter == ObjectType.CONFIG else ["experiment"]
        return [] if results_filter == ObjectType.GROUP else experiments_in([self.folder])


class RegistrySource(_Source):
    """The options that have no file: those of plug-ins, and lists of solvers."""

    @staticmethod
    def scheme() -> str:
        return "probegap-registry"

    def available(self) -> bool:
        return True

    def is_config(self, config_path: str) -> bool:
        supplied = config_path in (OUR_SETTINGS, *self.search.without_file)
        return supplied or config_path.startswith("solvers/[")

    def is_group(self, config_path: str) -> bool:
        return config_path in GROUPS

    def list(self, config_path: str, results_filter: ObjectType | None) -> Names:
        wanted = plugins.loaded and results_filter != ObjectType.GROUP
        return options.registered(config_path) if wanted else []

    def load_config(self, config_path: str) -> ConfigResult:
        group, _, name = config_path.partition("/")
        if config_path == OUR_SETTINGS:
            return self._result({k: v for k, v in settings().items() if k not in GROUPS}, None)
        if group == "solvers" and (names := spelling.listed_in(name)) is not None:
            return self._result({"names": names}, group)
        return self._result(spelling.literal(options.option_without_file(group, name)), group)


def _defaults_around_self() -> list[Any]:
    """For a primary config that has no defaults list. It comes between ours and an experiment."""
    *ours, experiment = deepcopy(primary_config()["defaults"])
    return [*(OUR_SETTINGS if entry == "_self_" else entry for entry in ours), "_self_", experiment]


def _config_file(folder: Path, name: str) -> Path | None:
    candidates = (f"{folder / name}{suffix}" for suffix in SUFFIXES)
    # Unlike Path.is_file, this takes a name that is too long for a file as one that is absent.
    return next((Path(file) for file in candidates if os.path.isfile(file)), None)


def experiments_in(folders: list[Path]) -> Names:
    found = (
        file for folder in folders for suffix in SUFFIXES for file in folder.glob(f"*{suffix}")
    )
    return sorted({file.stem for file in found})
