"""The progress bar."""

import sys

from tqdm import tqdm


def progress_bar(total: float, done: float, unit: str, label: str | None) -> tqdm:
    """In a log file it prints a line now and then, rather than ten a second."""
    interval = 0.1 if sys.stderr.isatty() else 15
    return tqdm(
        total=total,
        initial=done,
        unit=unit,
        desc=label,
        mininterval=interval,
        maxinterval=interval,
        dynamic_ncols=True,
    )
