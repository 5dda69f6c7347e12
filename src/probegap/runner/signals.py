"""Ending in good order when the user or the scheduler asks."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Ctrl-C or SIGTERM sets the event, so that work can end in good order."""
    stop, signals = threading.Event(), (signal.SIGINT, signal.SIGTERM)
    on_main = threading.current_thread() is threading.main_thread()
    before = [signal.signal(number, lambda *_: stop.set()) for number in signals if on_main]
    try:
        yield stop
    finally:
        for number, handler in zip(signals, before, strict=False):
            signal.signal(number, handler)
