"""The progress bar."""

import sys

from tqdm import tqdm


def progress_bar(
    total: float, done: float, unit: str, label: str | None, brief: bool = False
) -> tqdm:
    """In a log file it prints a line now and then, rather than ten a second.

    A `brief` bar appears only once the work takes a while, and is wiped at its end.
    """
    interval = 0.1 if sys.stderr.isatty() else 3 if brief else 15
    return tqdm(
        total=total,
        initial=done,
        unit=unit,
        desc=label,
        mininterval=interval,
        maxinterval=interval,
        dynamic_ncols=True,
        **({"delay": 1, "leave": False, "miniters": 1} if brief else {}),
    )
