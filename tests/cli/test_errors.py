"""Bad input ends in one line and the exit code 2."""

import pytest

from probegap.cli import main
from support import ROOT

KNAPSACK = ROOT / "examples" / "knapsack.yaml"


LATENCY = ROOT / "examples" / "latency.csv"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["instance=absent.yaml", "budget=1"], "absent.yaml: no such file"),
        ([f"instance={KNAPSACK}"], "budget is missing"),
        ([f"instance={KNAPSACK}", "budget=-1"], "budget must not be negative"),
        ([f"instance={KNAPSACK}", "budget=nan"], "budget must be finite"),
        ([f"instance={KNAPSACK}", "budgte=1"], "did you mean 'budget'"),
        ([f"instance={KNAPSACK}", "budget=1,2"], "add -m"),
        ([f"instance={KNAPSACK}", "budget=1", "solvers=[gredy]"], "did you mean 'greedy'"),
        ([f"instance={KNAPSACK}", "budget=1", "solvers=[greedy"], "cannot read"),
        ([f"instance={KNAPSACK}", "budget=1", "n=5"], "n does not apply"),
        ([f"instance={KNAPSACK}", "budget=1", f"out={KNAPSACK}"], "cannot be used as a folder"),
        ([f"samples={LATENCY}", "budget=1"], "samples need problem="),
        (["samples=my", "file.csv"], "quote an argument with spaces"),
        (["generator=bernouli", "problem=tsp", "budget=1"], "did you mean 'bernoulli'"),
        (["generator=bernoulli", "problem=tsp", "budget=1", "tail=2"], "tail does not apply"),
        (["generator=bernoulli", "problem=tsp", "budget=1", "n=0"], "n must be a whole number"),
        (["experiment=knapsak"], "did you mean 'knapsack'"),
        ([f"instance={KNAPSACK}", "budget=1", "solver=greedy"], "did you mean solvers="),
        (["task=claims", "seed=3"], "seed does not apply to task=claims"),
        (["task=serch"], "did you mean 'search'"),
        (["task=search", "problem=tsp"], "needs n="),
        (["task=report", "out=."], "no such file"),
        (["plugins=[absent.py]"], "absent.py"),
        (["hydra/launcher=absent"], "absent"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main.run(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line and not list(tmp_path.iterdir())
