"""A solver's time: wall time, less compilation and waiting for memory."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib import import_module
from typing import Any

from probegap.model.errors import Overrun

# Each is called with True when the clock pauses, and False when it runs again.
pause_observers: list[Callable[[bool], None]] = []


class _Pauses:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.depth = 0
        self.since = 0.0
        self.total = 0.0

    def start(self) -> None:
        with self.lock:
            if not self.depth:
                self.since = time.perf_counter()
            self.depth += 1
            if self.depth == 1:
                for observer in pause_observers:
                    observer(True)

    def end(self) -> None:
        with self.lock:
            if self.depth == 1:
                for observer in pause_observers:
                    observer(False)
                self.total += time.perf_counter() - self.since
            self.depth -= 1

    def now(self) -> float:
        return (self.since if self.depth else time.perf_counter()) - self.total


pauses = _Pauses()


@contextmanager
def paused() -> Iterator[None]:
    pauses.start()
    try:
        yield
    finally:
        pauses.end()


@cache
def imported(module: str) -> Any:
    """For a hot path: a pause is a message to the supervisor, so only the first import has one."""
    with paused():
        return import_module(module)


class Stopwatch:
    def __init__(self, limit: float = math.inf) -> None:
        self.limit = limit
        self.start = pauses.now()

    def elapsed(self) -> float:
        return pauses.now() - self.start

    def remaining(self) -> float:
        return self.limit - self.elapsed()

    def check(self) -> None:
        if self.limit < math.inf and self.remaining() < 0:
            raise Overrun(f"ran past time_limit={self.limit:g} s")


_UNLIMITED = Stopwatch()
_current: ContextVar[Stopwatch] = ContextVar("stopwatch", default=_UNLIMITED)


def current() -> Stopwatch:
    return _current.get()


@contextmanager
def limited(seconds: float) -> Iterator[Stopwatch]:
    token = _current.set(Stopwatch(seconds))
    try:
        yield current()
    finally:
        _current.reset(token)
