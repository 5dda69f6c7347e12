"""Telling whether a stored row came from the code that would compute it today.

Our own code is known in advance, and goes into each row's key. A plug-in may import a helper at any
moment, so a worker notes with each row the helpers that it had loaded by then.
"""

import hashlib
import sys
import sysconfig
import time
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

from probegap.runner import plugins

PACKAGE = Path(__file__).resolve().parents[1]
# No value depends on these, so editing them keeps the stored rows.
PRESENTATION = ("report", "cli")
NUMERICAL_LIBRARIES = ("numpy", "numba", "scipy", "ortools")
EDITED_WHILE_LOADING = "edited"


def versions(*more: str) -> dict[str, str]:
    return {name: metadata.version(name) for name in (*NUMERICAL_LIBRARIES, *more)}


def own_code(package: Path = PACKAGE) -> str:
    digest = hashlib.sha256(repr(versions()).encode())
    for file in sorted([*package.glob("*/**/*.py"), *package.glob("*/*.toml")]):
        if file.relative_to(package).parts[0] not in PRESENTATION:
            digest.update(file.read_bytes())
    return digest.hexdigest()


def _digest(file: str) -> str | None:
    try:
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()[:20]
    except OSError:
        return None


class Helpers:
    """The source files outside probegap and the installed libraries that this process has loaded.

    Make it before the plug-ins are loaded.
    """

    def __init__(self) -> None:
        self._digests: dict[str, str | None] = {}
        self._seen = {"__main__"}
        self._looked_at = time.time()

    def so_far(self) -> dict[str, str | None]:
        if not plugins.loaded:
            return {}
        for name in sys.modules.keys() - self._seen:
            self._seen.add(name)
            file = getattr(sys.modules.get(name), "__dict__", {}).get("__file__")
            if isinstance(file, str) and _is_users(Path(file)):
                self._digests[file] = self._digest_as_loaded(file)
        self._looked_at = time.time()
        return dict(self._digests)

    def _digest_as_loaded(self, file: str) -> str | None:
        digest = _digest(file)
        # We cannot tell which version was imported, so this must match none of them.
        edited = digest and self._looked_at < Path(file).stat().st_mtime <= time.time()
        return EDITED_WHILE_LOADING if edited else digest


def _is_users(file: Path) -> bool:
    if {"site-packages", "dist-packages"}.isdisjoint(file.parts):
        return not any(map(file.resolve().is_relative_to, _standard_folders()))
    for module in plugins.loaded.values():  # An installed plug-in's own package counts too.
        top = sys.modules[module.__name__.partition(".")[0]]
        beside = not hasattr(top, "__path__") and Path(top.__file__ or "").parent == file.parent
        if beside or any(map(file.is_relative_to, getattr(top, "__path__", ()))):
            return True
    return False


@cache
def _standard_folders() -> tuple[Path, ...]:
    return PACKAGE, Path(sysconfig.get_path("stdlib")).resolve()


class HelperCheck:
    """Compares noted helpers with the files as they are now, reading each file once."""

    def __init__(self) -> None:
        self._digest = cache(_digest)

    def unchanged(self, noted: Mapping[str, str | None]) -> bool:
        return all(self._digest(file) == digest for file, digest in noted.items())
