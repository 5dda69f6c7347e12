"""A worker process. It runs one job at a time, and reports its rows as they finish.

Messages to the supervisor are ("ready",), ("rows", entries), ("paused", bool) around
compilation and waiting, and ("reserve", bytes), which is answered once the memory is free.
"""

import faulthandler
import gc
import os
import signal
import threading
import time
from multiprocessing.connection import Connection
from typing import Any

from probegap.runner import plugins
from probegap.runner.computing import Computer
from probegap.runner.fingerprints import Helpers
from probegap.runtime import clock, kernel_forms, kernels, machine, progress

BATCH_SECONDS = 0.05


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def serve(descriptor: int, stack_file: int, parent: int) -> None:
    # So that a crash, or a hang that the supervisor ends, still says where it happened.
    faulthandler.enable(stack_file)
    faulthandler.register(signal.SIGUSR1, stack_file)
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()
    connection, sending = Connection(descriptor), threading.Lock()

    def send(*message: Any) -> None:
        with sending:
            connection.send(message)

    def reserve(size: float) -> None:
        with clock.paused():
            send("reserve", size)
            connection.recv()

    try:
        plugin_names, threads, is_long = connection.recv()
        computer = Computer(Helpers(), reserve)
        plugins.load(plugin_names)
        kernels.set_threads(threads)
        progress.line = 1
        if is_long:  # The kernels will be compiled in the end, so the sooner the better.
            kernel_forms.seconds_left = 0.0
        machine.take_stock()
        clock.pause_observers.append(lambda paused: send("paused", paused))
        gc.freeze()  # Each collection would otherwise go through all that the imports made.
        send("ready")
        while True:
            job, entries, sent_at = connection.recv(), [], time.monotonic()
            for done, entry in enumerate(computer.entries_of(job), 1):
                entries.append(entry)
                is_due = not job.batched or time.monotonic() - sent_at > BATCH_SECONDS
                if is_due or done == len(job.steps):
                    send("rows", entries)
                    entries, sent_at = [], time.monotonic()
    except (EOFError, ConnectionError):
        return
