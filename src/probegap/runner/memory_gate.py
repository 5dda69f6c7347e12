"""Making workers take turns, so that together they stay within the machine's memory."""

import threading
from collections import deque

POLL_SECONDS = 0.05


class MemoryGate:
    """First come, first served. A request larger than everything runs alone."""

    def __init__(self, capacity: float, stop: threading.Event) -> None:
        self.capacity, self.stop = capacity, stop
        self._changed, self._queue = threading.Condition(), deque[object]()
        self._held: dict[object, float] = {}

    def reserve(self, holder: object, size: float) -> None:
        with self._changed:
            self.release(holder)
            self._queue.append(holder)
            while not self.stop.is_set() and not (self._queue[0] is holder and self._fits(size)):
                self._changed.wait(POLL_SECONDS)
            self._queue.remove(holder)
            self._held[holder] = size

    def _fits(self, size: float) -> bool:
        return not self._held or sum(self._held.values()) + size <= self.capacity

    def release(self, holder: object) -> None:
        with self._changed:
            self._held.pop(holder, None)
            self._changed.notify_all()
