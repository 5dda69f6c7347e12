"""Loading users' own problems, solvers and generators, alike here and in every worker."""

import sys
from importlib import import_module, metadata, util
from pathlib import Path
from types import ModuleType
from typing import Any

from probegap.model.errors import InputError

ENTRY_POINTS = "probegap.plugins"
loaded: dict[str, ModuleType] = {}


def resolve(given: Any) -> list[str]:
    """Absolute paths for files, so that a worker in another folder finds them, and module names."""
    names = [str(name) for name in (given if isinstance(given, list) else [given] if given else [])]
    names = [f"{name}.py" if Path(f"{name}.py").is_file() else name for name in names]
    installed = sorted(point.module for point in metadata.entry_points(group=ENTRY_POINTS))
    return installed + [
        str(Path(n).expanduser().resolve()) if n.endswith(".py") else n for n in names
    ]


def load(plugins: list[str]) -> None:
    for plugin in (plugin for plugin in plugins if plugin not in loaded):
        try:
            is_file = plugin.endswith(".py")
            loaded[plugin] = _import_file(Path(plugin)) if is_file else import_module(plugin)
        except (Exception, SystemExit) as error:
            raise InputError(f"plugin {plugin}: {type(error).__name__}: {error}") from error


def _import_file(file: Path) -> ModuleType:
    # Two plug-ins in different folders may have one file name, and must not pass for each other.
    name = f"probegap_plugin_{file.stem}"
    while name in sys.modules and sys.modules[name].__file__ != str(file):
        name += "_"
    spec = util.spec_from_file_location(name, file)
    assert spec is not None
    module = sys.modules[name] = util.module_from_spec(spec)
    sys.path.append(str(file.parent))
    # Compiled from the source each time: Python's own cache misses an edit within one second.
    exec(compile(file.read_bytes(), file, "exec"), module.__dict__)
    return module
