"""The progress bar."""

import sys
import threading
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from tqdm import tqdm

Step = TypeVar("Step")

TICK_SECONDS, DELAY_SECONDS = 1.0, 2.0
line = 0  # A worker's bars stand on the line below the command's.


class Bar(tqdm):
    """Its clock keeps running through one long step."""

    monitor_interval, _lock = 0, threading.RLock()

    def __enter__(self) -> "Bar":
        self._ended, self._turn = threading.Event(), threading.Lock()
        self._ticker = threading.Thread(target=self._tick, daemon=True)
        if not self.disable:
            self._ticker.start()
        return self

    def _tick(self) -> None:
        while not self._ended.wait(TICK_SECONDS):
            self.update(0)

    def update(self, n: float | None = 1) -> None:
        """Any thread may call it."""
        with self._turn:
            super().update(n)

    def counting(self, steps: Iterable[Step]) -> Iterator[Step]:
        for step in steps:
            yield step
            self.update()

    def __exit__(self, *error: Any) -> None:
        self._ended.set()
        if self._ticker.is_alive():
            self._ticker.join()
        super().__exit__(*error)


def progress_bar(
    total: float, done: float, unit: str, label: str | None, brief: bool = False, **more: Any
) -> Bar:
    """For a `with` block. In a log file it prints a line now and then, not ten a second.

    A `brief` bar appears only once the work takes a while, and is wiped at its end.
    """
    on_screen = _on_screen()
    return Bar(
        total=total,
        initial=done,
        unit=unit,
        desc=label,
        mininterval=0.1 if on_screen else 3 if brief else 15,
        miniters=0,
        smoothing=0,
        dynamic_ncols=True,
        position=(line or None) if on_screen else None,
        **({"delay": DELAY_SECONDS, "leave": False} if brief else {}) | more,
    )


def bar_if_watched(total: float, unit: str, label: str) -> Bar:
    """For a function that scripts call in loops: it shows only in a terminal or a notebook."""
    quiet = {} if _on_screen() or "ipykernel" in sys.modules else {"disable": True}
    return progress_bar(total, 0, unit, label, brief=True, **quiet)


def _on_screen() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())
