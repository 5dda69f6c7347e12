"""Marking kernels, and running them on threads.

Kernels release the GIL, so plain threads give parallelism without OpenMP and stay safe to fork.
numba's cache does not notice edits to another file: keep a kernel beside every kernel it calls.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np

from probegap.model.arrays import Floats, States
from probegap.runtime import clock, machine
from probegap.runtime.kernel_forms import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])
Task = TypeVar("Task")

PIECE_SECONDS = 0.01
_threads = machine.cores()


def kernel(function: Function) -> Function:
    """Compiled when it is first called."""
    return cast(Function, Kernel(function))


def portable(function: Function) -> Function:
    """A kernel that gives the same digits in plain Python, and so runs there on tiny instances."""
    return cast(Function, Kernel(function, portable=True))


def light(cells: int = 20_000) -> Callable[[Function], Function]:
    """A portable kernel that is interpreted on small instances too, if no array has more cells."""

    def mark(function: Function) -> Function:
        return cast(Function, Kernel(function, portable=True, light_cells=cells))

    return mark


def twin_of(compiled: Function) -> Callable[[Function], Function]:
    """The same kernel in whole-array passes, to the last digit. It runs on small instances.

    numpy's sums go in pairs, so use `in_order` where the kernel adds one term after another.
    """

    def register(function: Function) -> Function:
        cast(Kernel, compiled).twin = function
        return function

    return register


def in_order(terms: Floats) -> Floats:
    """The sums along the last axis, as a plain loop makes them."""
    return terms.cumsum(axis=-1)[..., -1] + 0.0 if terms.shape[-1] else np.zeros(terms.shape[:-1])


def inlined(function: Function) -> Function:
    """A kernel for hot loops, where a call that passes arrays costs more than its work."""
    return cast(Function, Kernel(function, inline=True))


def set_threads(count: int) -> None:
    global _threads
    _threads = max(1, count)


def thread_count() -> int:
    return _threads


@cache
def _pool(_process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(machine.cores(), thread_name_prefix="probegap")


def for_each(work: Callable[[Task], object], tasks: Sequence[Task]) -> None:
    """Run independent tasks on all threads. The time limit is checked between tasks."""
    watch, waiting = clock.current(), list(reversed(tasks))

    def drain() -> None:
        try:
            while True:
                try:
                    task = waiting.pop()
                except IndexError:
                    return
                watch.check()
                work(task)
        finally:
            waiting.clear()

    others = range(min(_threads, len(tasks)) - 1)
    helpers = [_pool(os.getpid()).submit(copy_context().run, drain) for _ in others]
    try:
        drain()
    finally:
        started = [helper for helper in helpers if not helper.cancel()]
        if started:
            wait(started)
    for helper in started:
        helper.result()


def spans(total: int, seconds_each: float, longest: int = 1 << 20) -> list[tuple[int, int]]:
    """Split a range into pieces that are each worth handing to a thread."""
    step = int(min(longest, max(1, PIECE_SECONDS / seconds_each))) if seconds_each else longest
    return [(start, min(start + step, total)) for start in range(0, total, step)]


def in_pieces(function: Callable[[States], Floats], states: States, seconds_each: float) -> Floats:
    pieces = spans(len(states), seconds_each)
    if len(pieces) <= 1:
        clock.current().check()
        return np.asarray(function(states), dtype=float)
    result = np.empty(len(states))

    def fill(span: tuple[int, int]) -> None:
        result[span[0] : span[1]] = function(states[span[0] : span[1]])

    for_each(fill, pieces)
    return result
