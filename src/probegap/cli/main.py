"""The `probegap` command. Nothing heavy is imported before the arguments ask for it."""

import os
import sys
from importlib import import_module

from probegap import __version__
from probegap.model.errors import InputError, unknown

HELP = """\
probegap: what to probe, and whether adapting is worth it.

  probegap samples=latency.csv problem=min_element budget=3 out=DIR
  probegap instance=FILE budget=3 'solvers=[greedy,adaptive_hard]' out=DIR
  probegap -m generator=bernoulli problem=knapsack n=8,10 budget=2,4 instances=20
  probegap -m experiment=knapsack            a file in experiments/
  probegap task=advise instance=FILE budget=3    follow the policy, probe by probe
  probegap task=search problem=max_element n=4 budget=2   hunt the worst gap
  probegap task=claims | task=paper | task=records | task=report out=DIR

Arguments are key=value. With -m, a,b,c and range(1,5) sweep a key.
The same command again resumes. `task=list` names every problem, solver,
generator and experiment; docs/config.md has every key.

  solvers=[...] or all    evaluation=auto|exact|monte_carlo   trials=  precision=
  time_limit=SECONDS      memory_limit=GIB    workers=    seed=    plugins=[FILE]
  support=  item_column=  value_column=  encoding=  delimiter=  decimal=  sheet=

Exit code: 0, or 1 if a row failed, or 2 for bad input.
"""

TASKS = {
    "run": "sweep",
    "report": "publish",
    "claims": "claims",
    "search": "search",
    "records": "records",
    "advise": "advise",
    "paper": "paper",
    "list": "listing",
}


def run(arguments: list[str]) -> int:
    if not arguments or {"-h", "--help"} & set(arguments):
        print(HELP, end="")
        return 0
    if "--version" in arguments:
        print(__version__)
        return 0
    try:
        from probegap.cli.config import read_request

        request = read_request(arguments)
        task = str(request.single("task"))
        if task not in TASKS:
            raise unknown("task", task, TASKS)
        return int(import_module(f"probegap.cli.{TASKS[task]}").run(request))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # The reader of our output has left, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        print(f"error: {error}. Finished work is kept; the same command resumes.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
