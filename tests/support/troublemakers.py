"""A plug-in whose solvers misbehave. They leave notes in the folder named by NOTES."""

import os
import signal
import time
from pathlib import Path

import numpy as np

import probegap
from probegap.engine.space import Work


def note(text):
    with Path(os.environ["NOTES"], "notes.txt").open("a") as notes:
        notes.write(f"{text}\n")


@probegap.register_solver("slow")
def slow(case):
    note(f"{os.getpid()} {case.problem.instance.name} {case.budget}")
    time.sleep(float(os.environ.get("NAP", "0.05")))
    return case.probe([0])


@probegap.register_solver("raises")
def raises(case):
    if not Path(os.environ["NOTES"], "mended").exists():
        raise ZeroDivisionError("on purpose")
    return case.probe([0])


@probegap.register_solver("dies")
def dies(case):
    os.kill(os.getpid(), signal.SIGKILL)


@probegap.register_solver("hangs")
def hangs(case):
    time.sleep(600)


@probegap.register_solver("leaks")
def leaks(case):
    held = np.ones(40_000_000)
    time.sleep(600)
    return held


@probegap.register_solver("large")
def large(case):
    """Claims most of the machine's memory, and takes none."""
    case.cache.make_room(Work(0.0, 0.6 * case.memory), case.cache.layers)
    note("in")
    time.sleep(0.7)
    note("out")
    return case.probe([0])
