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
        (["-m", "budget=range(1,3,0)"], "must not be zero"),
        (["-m", "budget=range(1.0,3.0,0.0)"], "Invalid range"),
        (["-m", "budget=range(3,1)"], "has no values"),
        (["-m", "budget=interval(1,3)"], "cannot sweep budget"),
        (["-m", "budget=range(1,9999999999)"], "too many values"),
        (["-m", "budget=choice()"], "cannot read"),
        (["budget=${oc.env:NEVER_SET}"], "NEVER_SET"),
        (["out=${oc.env:NEVER_SET}"], "NEVER_SET"),
        (["hydra.launcher.n_jobs=${oc.env:NEVER_SET}"], "NEVER_SET"),
        (["budget=${absent}"], "absent"),
        (["budget=${budget}"], "ecursive"),
        (["budget=${no_such:resolver}"], "no_such"),
        (["title=${oops"], "oops"),
        (["-m", "generator=jobs", "n=3,4", "budget=1", "out=by/${n}"], "out cannot be swept"),
        (["-m", "hydra.launcher.n_jobs=1,2"], "cannot be swept"),
        (["-m", "experiment=trees,tails"], "one experiment at a time"),
        (["experiment=absent.yaml"], "no such file"),
        (["hydra.absent=1"], "hydra.absent"),
        (["hydra.searchpath=3"], "list of strings"),
        (["generator=[uniform,jobs]", "budget=1"], "unknown generator"),
        (["generator=k_median_lower_bound", "budget=1"], "r is missing"),
        (["generator=jobs", "generator.tale=2"], "did you mean 'tail'"),
        (["generator=jobs", "budget=1", "solvers=[]"], "empty list"),
        (["generator=jobs", "budget=1", "solvers.nams=[none]"], "did you mean 'names'"),
        (["generator=jobs", "budget=1", "debug=perhaps"], "true or false"),
        (["=3"], "error"),
        (["--cfg", "job", "generator=unifrom"], "did you mean 'uniform'"),
        (["--cfg", "job", "-m", "n=3,4"], "shows one config"),
        (["--cfg", "jobs"], "invalid choice"),
        (["--multi"], "unrecognized"),
        (["--config-dir", "absent"], "no such folder"),
        (["--config-path", "."], "has no config.yaml"),
        (["--config-name", "absent"], "Cannot find primary config"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(words, message, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main.run(words) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("experiment/mine", "budget: [1", "mine.yaml: line 2: not valid YAML"),
        ("experiment/mine", "- 1", "must be a mapping"),
        ("experiment/mine", "n: 1\nn: 2", "given twice"),
        ("experiment/mine", "bugdet: 1", "did you mean 'budget'"),
        ("experiment/mine", "budget: ${oops", "oops"),
        ("experiment/mine", "defaults: [mine]", "includes or refers to itself"),
        ("experiment/mine", "defaults: [absent]", "unknown experiment 'absent'"),
        ("experiment/mine", "defaults: 3", "defaults must be a list"),
        ("experiment/mine", "hydra: {searchpath: [a]}", "only supported from the primary"),
        ("experiment/mine", "hydra: {sweeper: {params: 3}}", "In 'experiment/mine'"),
        ("experiment/mine", "hydra: {sweeper: {params: {n: 'range(1,3,0)'}}}", "must not be zero"),
        ("experiment/mine", "# @format 2\nn: 3", "format 2 is newer"),
        ("generator/mine", "tail: 2", "does not say which generator"),
        ("generator/mine", "defaults: [heavy_taled]", "did you mean 'heavy_tailed'"),
        ("generator/mine", "defaults: [uniform]\ntale: 2", "did you mean 'tail'"),
        ("generator/mine", "defaults: [uniform]\nseed: 2", "top-level key"),
    ],
)
def test_a_bad_config_file_is_one_line_and_exit_2(name, text, message, write, capsys):
    write(f"own/{name}.yaml", text)
    assert main.run(["--config-dir", "own", name.replace("/", "=")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
