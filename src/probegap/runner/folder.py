"""An output folder. One run holds it at a time, each write is atomic, and others' files are safe.

`.probegap/written.json` lists the files that we wrote, with their hashes. A file that is not listed
is never touched. A listed one that the user has changed is moved aside before it is replaced.
"""

import hashlib
import json
import os
import sys
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from probegap.model.errors import InputError

FORMAT = 1
OWN = ".probegap"


def write_atomically(target: Path, data: bytes, scratch: Path, durable: bool = False) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = scratch / f"{uuid.uuid4().hex}.partial"
    try:
        with partial.open("wb") as stream:
            stream.write(data)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"cannot write {target}: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:20]


class Folder:
    def __init__(self, path: Path) -> None:
        self.path, self.own = path, path.resolve() / OWN
        self._fresh: set[str] = set()
        try:
            self._written: dict[str, list[str]] = json.loads(
                (self.own / "written.json").read_text()
            )["files"]
        except (OSError, ValueError, KeyError):
            self._written = {}

    def check_free(self, names: Iterable[str]) -> None:
        for name in names:
            target = self.path / name
            in_the_way = target.parent if target.parent.is_file() else target
            if in_the_way.is_dir() or (os.path.lexists(in_the_way) and name not in self._written):
                raise InputError(
                    f"{in_the_way} was not written by probegap; move it, or choose another out="
                )

    def _untouched(self, name: str) -> bool:
        return _digest((self.path / name).read_bytes()) in self._written.get(name, [])

    def _record(self) -> None:
        listing = json.dumps({"format": FORMAT, "files": self._written}, indent=0, sort_keys=True)
        write_atomically(
            self.own / "written.json", listing.encode() + b"\n", self.own, durable=True
        )

    def write(self, name: str, content: bytes | str) -> None:
        data, target = content.encode() if isinstance(content, str) else content, self.path / name
        self.check_free([name])
        self._fresh.add(name)
        if target.exists() and not self._untouched(name):
            spares = (target.with_stem(f"{target.stem}.edited-{number}") for number in count(1))
            spare = target.rename(next(path for path in spares if not os.path.lexists(path)))
            print(f"{target} had been changed, and is kept as {spare.name}.", file=sys.stderr)
        # Both versions are listed during the swap, so that a crash disowns neither.
        self._written[name] = [*self._written.get(name, []), _digest(data)]
        self._record()
        write_atomically(target, data, self.own, durable=True)
        self._written[name] = [_digest(data)]
        self._record()

    def remove_stale(self, *prefixes: str) -> None:
        """Delete our own unchanged files under these prefixes that this run did not write."""
        for name in [n for n in self._written if n.startswith(prefixes) and n not in self._fresh]:
            inside = (self.path / name).resolve().is_relative_to(self.own.parent)
            if inside and (self.path / name).is_file() and self._untouched(name):
                (self.path / name).unlink()
            del self._written[name]
        self._record()


@contextmanager
def holding(path: Path) -> Iterator[Folder]:
    try:
        (path / OWN).mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"out={path} cannot be used as a folder: {error.strerror}") from None
    lock = FileLock(path / OWN / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print(f"Another run is using {path}; waiting for it to finish.", file=sys.stderr)
        lock.acquire()
    try:
        for partial in (path / OWN).glob("*.partial"):  # What a killed run was writing.
            partial.unlink(missing_ok=True)
        yield Folder(path)
    finally:
        lock.release()
