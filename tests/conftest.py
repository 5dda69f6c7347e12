import os
import subprocess
import sys
import time
from pathlib import Path

import probegap

# CI draws a few seeds for each property. PROBEGAP_TEST_SEEDS=100 makes it a long hunt.
SEEDS = range(int(os.environ.get("PROBEGAP_TEST_SEEDS", "8")))

ROOT = Path(__file__).resolve().parents[1]


def command(*words):
    return [sys.executable, str(ROOT / "run.py"), *map(str, words)]


def run(*words, code=0, **options):
    """The command in a real process. Returns all that it printed."""
    done = subprocess.run(command(*words), capture_output=True, text=True, timeout=280, **options)
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout + done.stderr


def stable(folder):
    """The table, without the one column that may differ between runs."""
    return probegap.read_results(folder).drop(columns="seconds")


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found
