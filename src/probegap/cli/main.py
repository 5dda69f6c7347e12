"""The `probegap` command. Nothing heavy is imported before the arguments ask for it."""

import gc
import os
import sys
from importlib import import_module

from probegap import __version__
from probegap.model.errors import InputError, unknown
from probegap.runtime import ulimits

# The module in `tasks` for each task.
TASKS = {
    "run": "run",
    "inspect": "inspecting",
    "report": "report",
    "claims": "claims",
    "search": "search",
    "records": "records",
    "known": "known",
    "benchmark": "benchmark",
    "advise": "advise",
    "paper": "paper",
    "calibrate": "calibrate",
    "list": "listing",
}


def run(words: list[str]) -> int:
    if "--version" in words:
        print(__version__)
        return 0
    from probegap.cli.config.arguments import parse

    # Until the config is read, only the command line can ask for tracebacks.
    debug = any(word.lstrip("+").lower() == "debug=true" for word in words)
    try:
        arguments = parse(words or ["--help"])
        if arguments.showing:
            from probegap.cli.config.showing import show

            show(arguments)
            return 0
        from probegap.cli.config.reading import read_request

        request = read_request(arguments)
        task, debug = str(request.single("task")), request.debug
        if task not in TASKS:
            raise unknown("task", task, TASKS)
        os.environ.update({name: str(text) for name, text in request.hydra["job.env_set"].items()})
        return int(import_module(f"probegap.cli.tasks.{TASKS[task]}").run(request))
    except (InputError, OSError, KeyboardInterrupt) as error:
        if debug:
            raise
        return _exit_code_after(error)


def _exit_code_after(error: BaseException) -> int:
    if isinstance(error, InputError):
        print(f"error: {error}", file=sys.stderr)
        return 2
    if isinstance(error, KeyboardInterrupt):
        print("Interrupted.", file=sys.stderr)
        return 130
    if isinstance(error, BrokenPipeError):  # The reader of our output has left, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    else:
        print(f"error: {error}. Finished work is kept; the same command resumes.", file=sys.stderr)
    return 1


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Imports and configs make many small objects that stay, so collecting them often is wasted.
    gc.set_threshold(100_000)
    ulimits.keep_libraries_small()
    code = run(sys.argv[1:])
    gc.freeze()  # Collecting them all on the way out would take a tenth of a small run.
    sys.exit(code)
