"""Running the command in a real process, as a user does."""

import subprocess
import sys
import time

import probegap
from probegap.cli.config.arguments import parse
from probegap.cli.config.reading import read_request
from support import ROOT


def command(*words, as_module=False):
    program = ["-m", "probegap"] if as_module else [str(ROOT / "run.py")]
    return [sys.executable, *program, *map(str, words)]


def run(*words, code=0, as_module=False, **options):
    """The command in a real process. Returns all that it printed."""
    words = command(*words, as_module=as_module)
    done = subprocess.run(words, capture_output=True, text=True, timeout=280, **options)
    assert done.returncode == code, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done.stdout + done.stderr


def request_of(*words):
    return read_request(parse(list(map(str, words))))


def stable(folder):
    """The table, without the one column that may differ between runs."""
    return probegap.read_results(folder).drop(columns="seconds")


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found
