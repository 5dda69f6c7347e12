"""Plain parallel calls, for work that needs no supervision. One worker means this process."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from joblib import Parallel, delayed

from probegap.runner import plugins

Value = TypeVar("Value")


def results_of(
    function: Callable[..., Value], calls: Iterable[tuple[Any, ...]], workers: int, in_order: bool
) -> Iterator[Value]:
    """Out of order, a call is drawn only once a worker is free, so it may use earlier results."""
    options = {} if in_order else {"return_as": "generator_unordered", "pre_dispatch": "n_jobs"}
    pool = Parallel(workers, batch_size=1, **{"return_as": "generator"} | options)
    names = list(plugins.loaded)
    return pool(delayed(_with_plugins)(names, function, *arguments) for arguments in calls)


def _with_plugins(names: list[str], function: Callable[..., Value], *arguments: Any) -> Value:
    plugins.load(names)
    return function(*arguments)
