"""A kernel's forms: compiled, as plain Python, and as whole-array passes in numpy.

Compiling a problem's kernels takes ten seconds or more, and a small instance needs far less than
that without them. So on small instances a kernel runs uncompiled if it can, until the process has
spent about two seconds that way. That never changes a digit: each form does the same arithmetic in
the same order, and tests compare them.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from functools import cached_property, update_wrapper
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from probegap.runtime import clock

MOST_ROWS = 5_000  # A larger batch of states is worth compiling for, whatever the instance.


class Size(IntEnum):
    """Of the instance at hand."""

    TINY = 0  # Any portable kernel may be interpreted.
    SMALL = 1  # Only a light one may, and twins run.
    LARGE = 2


seconds_left = 2.0  # For uncompiled kernels, in this process.
_size: ContextVar[Size] = ContextVar("size", default=Size.LARGE)
_first_use = threading.RLock()


def unsigned(index: Any) -> int:
    """Compiled, this spares the test for a negative index, which lets a loop use vector lanes."""
    return int(index)


@contextmanager
def sized(size: Size) -> Iterator[None]:
    token = _size.set(size)
    try:
        yield
    finally:
        _size.reset(token)


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _plain(value: Any) -> Any:
    """Compiled code returns Python's own numbers."""
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value


class Kernel:
    def __init__(
        self, function: Any, inline: bool = False, portable: bool = False, light_cells: int = 0
    ) -> None:
        update_wrapper(self, function)
        self.function, self.inline = function, inline
        self.portable, self.light_cells = portable, light_cells
        self.twin: Any = None
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if seconds_left > 0 and self._runs_uncompiled(arguments):
            return self._uncompiled(arguments, keywords)
        return (self._dispatcher or self.compiled())(*arguments, **keywords)

    def _runs_uncompiled(self, arguments: tuple[Any, ...]) -> bool:
        if (size := _size.get()) is Size.LARGE or self.twin:
            return size is not Size.LARGE
        arrays = [given for given in arguments if isinstance(given, np.ndarray)]
        if size is Size.TINY and self.portable:
            return all(len(given) <= MOST_ROWS for given in arrays if given.ndim > 1)
        return self.portable and max(given.size for given in arrays) <= self.light_cells

    def _uncompiled(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        global seconds_left
        start = time.perf_counter()
        with np.errstate(all="ignore"):
            result = self._in_python(*arguments, **keywords)
        seconds_left -= time.perf_counter() - start
        return _plain(result)

    def _calling(self, form: Callable[["Kernel"], Any], as_unsigned: Any) -> Any:
        """A copy of the function that calls this form of the other kernels."""
        own, names = self.function, dict(self.function.__globals__)
        for name in _names_in(own.__code__) & names.keys():
            if isinstance(names[name], Kernel):
                names[name] = form(names[name])
            elif names[name] is unsigned:
                names[name] = as_unsigned
        copy = FunctionType(own.__code__, names, own.__name__, own.__defaults__, own.__closure__)
        copy.__qualname__ = own.__qualname__
        return copy

    @cached_property
    def _in_python(self) -> Any:
        return self.twin or self._calling(lambda callee: callee._in_python, int)

    def compiled(self) -> Any:
        with _first_use, clock.paused():
            if self._dispatcher is None:
                from probegap.runtime import compiler

                function = self._calling(Kernel.compiled, compiler.unsigned)
                self._dispatcher = compiler.dispatcher_of(function, self.inline)
        return self._dispatcher
