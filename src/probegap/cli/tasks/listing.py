"""task=list: everything that can be named, plug-ins included."""

from probegap.cli.config.composing import experiment_folders
from probegap.cli.config.request import Request
from probegap.cli.config.sources import experiments_in
from probegap.generators import GENERATORS
from probegap.generators.registry import parameters_of
from probegap.problems import PROBLEMS
from probegap.solvers import SOLVERS


def run(request: Request) -> int:
    print("problems (keys; keys of an item)")
    for name, problem in PROBLEMS.entries.items():
        print(f"  {name} ({', '.join(problem.keys) or '-'}; {', '.join(problem.item_keys) or '-'})")
    print("generators (parameters)")
    for name in GENERATORS.entries:
        print(f"  {name} ({', '.join(parameters_of(name))})")
    print(f"solvers\n  {', '.join(SOLVERS.entries)}, rounds_N, greedy_rounds_N")
    experiments = experiments_in(experiment_folders(request.arguments.config_dirs))
    print(f"experiments\n  {', '.join(experiments)}")
    return 0
