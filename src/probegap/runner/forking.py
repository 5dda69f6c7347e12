"""Sharing a few short calls with one forked process, which starts with all our imports done."""

import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import TypeVar

from probegap.model import machine

Given = TypeVar("Given")
Value = TypeVar("Value")


def mapped_on_two_cores(function: Callable[[Given], Value], items: Sequence[Given]) -> list[Value]:
    """The child takes every other item. If it fails, we do its share here, and so see its error."""
    if len(items) < 2 or machine.cores() < 2 or sys.platform != "linux":
        return list(map(function, items))
    reading, writing = os.pipe()
    with open(reading, "rb") as from_child:
        with open(writing, "wb") as to_parent:
            child = _fork()
            if child == 0:
                try:
                    from_child.close()
                    pickle.dump(list(map(function, items[1::2])), to_parent)
                    to_parent.flush()
                finally:
                    os._exit(0)
        try:
            ours = list(map(function, items[::2]))
            sent = from_child.read()
        finally:
            if child:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    try:
        theirs = pickle.loads(sent)
    except (EOFError, pickle.UnpicklingError):
        theirs = list(map(function, items[1::2]))
    return [(theirs if at % 2 else ours)[at // 2] for at in range(len(items))]


def _fork() -> int | None:
    try:
        with warnings.catch_warnings():  # Our other threads are idle by now, and hold no lock.
            warnings.simplefilter("ignore", DeprecationWarning)
            return os.fork()
    except OSError:
        return None
