"""Users' own problems, solvers and generators, loaded alike here and in every worker."""

import hashlib
import sys
from functools import cache
from importlib import import_module, metadata, util
from pathlib import Path
from types import ModuleType
from typing import Any

from probegap.model.errors import InputError, located

ENTRY_POINTS = "probegap.plugins"
_NUMERICAL = ("numpy", "numba", "scipy", "ortools")
_loaded: dict[str, list[Path]] = {}  # Each plugin's source files.


def resolve(given: Any) -> list[str]:
    """Absolute paths for files, so that a worker in another folder finds them, and module names."""
    names = [str(name) for name in (given if isinstance(given, list) else [given] if given else [])]
    names = [f"{name}.py" if Path(f"{name}.py").is_file() else name for name in names]
    installed = sorted(point.module for point in metadata.entry_points(group=ENTRY_POINTS))
    return installed + [
        str(Path(n).expanduser().resolve()) if n.endswith(".py") else n for n in names
    ]


def load(plugins: list[str]) -> None:
    for plugin in plugins:
        if plugin in _loaded:
            continue
        before = set(sys.modules)
        with located(f"plugin {plugin}"):
            try:
                module = (
                    _import_file(Path(plugin)) if plugin.endswith(".py") else import_module(plugin)
                )
            except Exception as error:
                raise InputError(f"{type(error).__name__}: {error}") from None
        # Its helpers are the modules that it brought in from its own folder.
        own = Path(module.__file__ or ".")
        brought = (
            getattr(sys.modules[name], "__file__", None) for name in set(sys.modules) - before
        )
        helpers = {Path(file) for file in brought if file and Path(file).parent == own.parent}
        _loaded[plugin] = sorted(file for file in helpers | {own} if file.is_file())


def _import_file(file: Path) -> ModuleType:
    spec = util.spec_from_file_location(f"probegap_plugin_{file.stem}", file)
    assert spec is not None
    module = sys.modules[spec.name] = util.module_from_spec(spec)
    sys.path.append(str(file.parent))
    # Compiled from the source each time: Python's own cache misses an edit within one second.
    exec(compile(file.read_bytes(), file, "exec"), module.__dict__)
    return module


def versions(*more: str) -> dict[str, str]:
    return {name: metadata.version(name) for name in (*_NUMERICAL, *more)}


@cache
def code_fingerprint(plugins: tuple[str, ...]) -> str:
    """Changes with our source, the plugins' source, or the version of a numerical library."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    files += [file for plugin in plugins for file in _loaded[plugin]]
    digest = hashlib.sha256(repr(versions()).encode())
    for file in files:
        digest.update(file.read_bytes())
    return digest.hexdigest()
