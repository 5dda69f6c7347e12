"""A Hydra user's habits work, and so do the short spellings."""

import re
import time
from pathlib import Path

import pandas as pd
import pytest
import yaml

import probegap
from probegap.cli import main
from probegap.cli.config import options
from probegap.cli.config.stored import store_config
from probegap.cli.expansion import Expansion
from probegap.measuring.settings import DEFAULT_CHOICE, SolverChoice
from probegap.model.registry import LATER_NAMES
from probegap.runner.folder import holding
from support import ROOT
from support.commands import request_of, stable
from support.commands import run_without_figures as run

SMALL = ["generator=heavy_tailed", "problem=knapsack", "budget=1"]
WILD = "defaults: [heavy_tailed, _self_]\ntail: 0.7\n"
RICH = "# @package _global_\ngenerator: uniform\ntrials: 7"
PROBED = (
    "problem: knapsack\ncapacity: 3\nselection: probed\nitems: [{size: 1, values: [1], probs: [1]}]"
)

pytestmark = pytest.mark.usefixtures("write", "without_figures")


def planned(*words):
    """The rows that a command would compute, without their values."""
    return pd.DataFrame(
        {
            **unit.labels,
            "budget": step.terms.budget,
            "solver": step.solver,
            "seconds": unit.settings.seconds,
        }
        for unit in Expansion(request_of(*words)).units()
        for step in unit.steps
    )


def cases(*words, columns="instance budget"):
    return [tuple(row) for row in planned(*words)[columns.split()].drop_duplicates().to_numpy()]


def shown(capsys, *words):
    assert main.run(list(words)) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("group", ["generator", "problem", "solvers"])
def test_every_option_has_a_commented_file_that_agrees_with_the_code(group):
    files = {file.stem: file.read_text() for file in (ROOT / "conf" / group).iterdir()}
    assert set(files) - {"default", "all"} == set(options.registered(group))
    for name, text in files.items():
        content = yaml.safe_load(text)
        assert text.startswith("# ")
        if group == "solvers":
            assert SolverChoice.checked(content) == SolverChoice.checked(name)
            continue
        # A plug-in may have a later name, and must not get our parameters with it.
        expected = {} if name in LATER_NAMES else options.defaults_of(group, name)
        expected |= {"name": name}
        if group == "generator" and options.needs_n(name) and name not in LATER_NAMES:
            expected |= {"n": 8}
        assert {k: None if v == "???" else v for k, v in content.items()} == expected


@pytest.mark.parametrize(
    "word",
    ["tail=0.9", "generator.tail=0.9", "+tail=0.9", "++generator.tail=0.9", "generator={tail:0.9}"],
)
def test_a_parameter_has_several_spellings(word, write):
    write("experiments/mine.yaml", "generator: heavy_tailed\nproblem: knapsack\nbudget: 1")
    assert cases("experiment=mine", word) == [("heavy_tailed knapsack n=8 tail=0.9 seed=0", 1)]


@pytest.mark.parametrize("typed", ["tail=3", "generator.tail=3"])
@pytest.mark.parametrize("line", ["tail: 2", "generator: {tail: 2}", "generator.tail: 2"])
def test_the_command_line_beats_an_experiment_in_any_spelling(typed, line, write):
    write("experiments/mine.yaml", line)
    assert "tail=2" in planned("experiment=mine", *SMALL).instance[0]
    assert "tail=3" in planned("experiment=mine", *SMALL, typed).instance[0]


def test_a_parameter_goes_only_to_the_generators_that_have_it():
    words = ["-m", "generator=bernoulli,heavy_tailed", "problem=knapsack", "tail=1,2", "budget=1,2"]
    units = Expansion(request_of(*words)).units()
    found = [(unit.labels.get("tail"), len(unit.steps)) for unit in units]
    assert found == [(None, 12), (1, 12), (2, 12)]


def test_a_groups_default_does_not_replace_a_files_own_key(write):
    write("probed.yaml", PROBED)
    write("mine/problem/open.yaml", "defaults: [knapsack, _self_]\nselection: any")
    write("mine/problem/roomy.yaml", "defaults: [knapsack, _self_]\ncapacity: 9")

    def keys(*words):
        request = request_of("instance=probed.yaml", "budget=1", "-cd", "mine", *words)
        found = Expansion(request).units()[0].recipe.made().keys
        return found["selection"], found["capacity"]

    assert keys("problem=knapsack") == ("probed", 3)
    assert keys("problem=knapsack", "selection=any") == keys("problem=open") == ("any", 3)
    assert keys("problem=roomy") == keys("capacity=9") == ("probed", 9)
    words = ["-m", "instance=probed.yaml", "budget=1", "-cd", "mine", "problem=roomy,knapsack"]
    assert planned(*words).capacity.fillna(0).unique().tolist() == [9, 0]


@pytest.mark.parametrize(
    "text",
    [
        "n: 6\nbudget: ${n}",
        "n: 6\nbudget: ${.n}",
        "generator: {n: 6}\nbudget: ${generator.n}",
        "n: 6\nbudget: ${generator.n}",
        "n: 6\nsize_of_it: ${n}\nbudget: ${size_of_it}",
        "n: 6\nbudget: ${oc.select:n,1}",
        "n: 6\nhydra: {sweeper: {params: {budget: '${n}'}}}",
        "n: 6\nvia: ${n}\nhydra: {sweeper: {params: {budget: '${via}'}}}",
    ],
)
def test_interpolations_resolve_last_for_each_swept_value(text, write):
    write("experiments/mine.yaml", text)
    words = ["experiment=mine", *SMALL[:2]]
    assert cases(*words, columns="n budget") == [(6, 6)]
    assert cases(*words, "n=4", columns="n budget") == [(4, 4)]
    assert cases("-m", *words, "n=3,5", "seed=0,1", columns="n budget") == [(3, 3), (5, 5)]


def test_interpolations_on_the_command_line_and_to_a_groups_default():
    words = ["-m", "problem=tsp", "budget=${outcomes},7", "generator=uniform,clustered"]
    found = cases(*words, columns="generator budget")
    assert found == [("uniform", 3), ("uniform", 7), ("clustered", 2), ("clustered", 7)]
    words = ["-m", *SMALL, "+size=4,5", "n=${size}", "solvers=[rounds_${size}]"]
    assert cases(*words, columns="size n solver") == [(4, 4, "rounds_4"), (5, 5, "rounds_5")]


def test_a_sweep_may_come_from_the_environment(write, monkeypatch):
    monkeypatch.setenv("SIZES", "3,4")
    monkeypatch.setenv("KIND", "makespan")
    write(
        "experiments/mine.yaml",
        "problem: ${oc.env:KIND}\nhydra: {sweeper: {params: {n: '${oc.env:SIZES}'}}}",
    )
    words = ["experiment=mine", "generator=uniform", "budget=1"]
    assert cases(*words, columns="problem n") == [("makespan", 3), ("makespan", 4)]
    assert set(planned(*words, "problem=tsp").problem) == {"tsp"}


def test_the_clock_and_hydras_runtime_resolve_once(tmp_path, write):
    request = request_of(
        "-m", *SMALL, "problem=tsp,covering", "out=res/${now:%Y%f}", "title=${now:%Y%f}"
    )
    assert str(request.out) == f"res/{request.single('title')}"
    assert re.fullmatch(rf"{time.strftime('%Y')}\d{{6}}", request.single("title"))
    write("in.yaml", PROBED)
    words = ["instance=${hydra:runtime.cwd}/in.yaml", "budget=1", "out=${hydra:runtime.cwd}/a, b"]
    assert request_of(*words).out == tmp_path / "a, b" and set(planned(*words).instance) == {"in"}
    assert request_of(*SMALL, "out=${problem}/${generator}").out == Path("knapsack/heavy_tailed")
    assert request_of(*SMALL, r"title=in \${USD}").single("title") == "in ${USD}"


def test_swept_values_keep_their_types(write):
    found = planned("-m", *SMALL, "solvers=[none],[greedy,best_set]")
    assert list(found.solver) == ["none", "greedy", "best_set"]
    points = request_of("-m", *SMALL, "precision=null,0.1", "selection='any',\"probed\"").points()
    assert [(point["precision"], point.parameters["selection"]) for point in points] == [
        (None, "any"), (None, "probed"), (0.1, "any"), (0.1, "probed"),
    ]  # fmt: skip
    assert cases("-m", *SMALL, "tail=null,2", "budget=[1,2],3", columns="instance")[0] == (
        "heavy_tailed knapsack n=8 seed=0",
    )
    write("s.csv", "item,a,b\nx,1,2\ny,3,9\n")
    words = ["-m", "samples=s.csv", "problem=max_element", "budget=1"]
    assert cases(*words, "value_column='a','b'", columns="value_column") == [("a",), ("b",)]
    assert [point["columns"] for point in request_of(*words, "columns=[a],[a,b]").points()] == [
        ["a"], ["a", "b"],
    ]  # fmt: skip


def test_the_default_solvers_alone_have_the_short_limit(write):
    write("mine/solvers/pair.yaml", "[none, dgv]")
    write("mine/solvers/patient.yaml", "defaults: [default, _self_]\nskip_over_seconds: 50")
    write("mine/solvers/flat.yaml", "# @package _global_\nsolvers: [random]")
    write("experiments/mine.yaml", "solvers: [greedy]")

    def chosen(*words):
        rows = planned(*SMALL, "-cd", "mine", *words)
        return list(rows.solver), rows.seconds[0]

    usual = [name for name in DEFAULT_CHOICE.names if name != "lp_rounding"]
    assert chosen() == chosen("solvers=null") == (usual, 20)
    assert chosen("experiment=mine", "solvers=default") == (usual, 20)
    assert chosen("solvers=patient") == chosen("solvers.skip_over_seconds=50") == (usual, 50)
    assert chosen("solvers=pair") == chosen("solvers=[none,dgv]") == (["none", "dgv"], 600)
    assert chosen("solvers=flat") == (["random"], 600)
    assert chosen("experiment=mine") == chosen("solvers=Greedy") == (["greedy"], 600)
    assert chosen("solvers=rounds_3") == (["rounds_3"], 600)


@pytest.mark.parametrize(
    ("text", "words", "out"),
    [
        ("", ["hydra.run.dir=a b"], "a b"),
        ("", ["-m", "hydra.sweep.dir=a"], "a"),
        ("", ["-m", "hydra.sweep.dir=a", "hydra.run.dir=b"], "a"),
        ("", ["hydra.run.dir=b", "hydra.sweep.dir=a"], "b"),
        ("hydra: {sweep: {dir: 'by/${problem}'}}", ["-m"], "by/knapsack"),
        ("hydra: {sweep: {dir: a}}", [], "a"),
        ("hydra: {sweep: {dir: a}, run: {dir: b}}", [], "b"),
        ("hydra: {sweep: {dir: a}, run: {dir: b}}", ["-m"], "a"),
        ("hydra: {sweep: {dir: a}}", ["-m", "out=c"], "c"),
        ("out: a", ["hydra.run.dir=c"], "c"),
        ("out: a\nhydra: {run: {dir: '${out}'}}", [], "a"),
        ("hydra: {run: {dir: 'by/${hydra.job.name}'}}", [], "by/probegap"),
        ("", [], "outputs/mine"),
    ],
)
def test_hydras_folders_are_out(text, words, out, write):
    write("experiments/mine.yaml", text)
    assert request_of("experiment=mine", *SMALL, *words).out == Path(out)


@pytest.mark.parametrize(
    "finding",
    [
        ["--config-dir", "mine"],
        ["-cd=other", "-cd=mine"],
        ["hydra.searchpath=[file://mine]"],
        ["hydra.searchpath=[mine]"],
    ],
)
def test_a_users_own_options_and_experiments(finding, write):
    write("mine/generator/wild.yaml", WILD)
    write("mine/experiment/flat.yaml", "generator: wild\nproblem: tsp\nn: 5\nbudget: ${n}")
    write("other/samples/not_a_group.yaml", "")
    expected = "heavy_tailed tsp n=5 tail=0.7 seed=0"
    assert cases(*finding, "experiment=flat", "samples=null") == [(expected, 5)]
    swept = cases(
        "-m", *SMALL, *finding, "generator=glob([wild,un*m])", columns="generator instance"
    )
    assert [option for option, _ in swept] == ["uniform", "wild"] and "tail=0.7" in swept[1][1]


def test_an_experiment_has_a_defaults_list(write):
    write("mine/generator/wild.yaml", WILD)
    write("mine/hydra/launcher/pair.yaml", "defaults: [joblib]\nn_jobs: 2")
    write(
        "experiments/base.yaml",
        "defaults:\n- override /generator: wild\n- override /problem: tsp\n"
        "- override /solvers: [none, greedy]\n- override /hydra/launcher: pair\nbudget: 2\nn: 5",
    )
    write("experiments/child.yaml", "defaults: [base, _self_]\nproblem: covering\nsolvers: random")
    write("experiments/more.yaml", "defaults: [trees, _self_]\ninstances: 1\nn: 4")
    columns = "instance budget solver"
    assert cases("-cd", "mine", "experiment=base", columns=columns) == [
        ("heavy_tailed tsp n=5 tail=0.7 seed=0", 2, solver) for solver in ("none", "greedy")
    ]
    assert cases("-cd", "mine", "experiment=child", "generator=uniform", columns=columns) == [
        ("uniform covering n=5 seed=0", 2, "random")
    ]
    assert request_of("-cd", "mine", "experiment=child").workers == 2
    assert len(cases("experiment=more")) == 12 and set(planned("experiment=more").n) == {4}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_experiment_by_its_path_in_any_encoding(encoding, write):
    write("my études/knapsack.yml", "title: Zürich\r\nbudget: 3\r\n".encode(encoding))
    request = request_of("experiment=my études/knapsack.yml")
    assert (request.single("title"), request.single("budget")) == ("Zürich", 3)
    assert request.out == Path("outputs/knapsack")


def test_a_users_experiment_hides_ours_except_from_the_paper(write):
    from probegap.cli.tasks.paper import _study

    write("experiments/knapsack.yaml", "title: mine")
    write("mine/knapsack.yaml", "title: mine too")
    assert request_of("experiment=knapsack").single("title") == "mine"
    study = _study(request_of("task=paper", "-cd", "mine", "workers=1", "out=o"), "knapsack")
    assert study.single("title").startswith("Section 2")
    assert (study.out, study.workers) == (Path("o/knapsack"), 1)


def test_the_sweepers_params_and_mode_can_be_typed():
    assert set(planned(*SMALL, "hydra.sweeper.params.seed=1").seed) == {1}
    for word in ("+hydra.sweeper.params.seed=1,2", "hydra.sweeper.params.seed='1,2'"):
        assert set(planned(*SMALL, word).seed) == {1, 2}
    assert set(planned(*SMALL, "hydra.mode=MULTIRUN", "seed=1,2").seed) == {1, 2}
    assert set(planned("experiment=trees", "hydra.sweeper.params.budget=7").budget) == {7}


def test_a_primary_config_of_ones_own(write):
    write("mine/bare.yaml", "generator: uniform\nproblem: tsp\nbudget: ${n}")
    write("mine/built_on_ours.yaml", "defaults: [config, _self_]\nbudget: 2")
    assert cases("-cp", "mine", "-cn", "bare", "n=4") == [("uniform tsp n=4 seed=0", 4)]
    assert cases("-cd", "mine", "-cn", "built_on_ours", *SMALL[:2], columns="budget") == [(2,)]


def test_hydra_shows_the_config_the_defaults_and_the_help(capsys, write):
    write("mine/generator/wild.yaml", WILD)
    write("best_two.py", (ROOT / "examples" / "best_two.py").read_text())

    def config(*words):
        return yaml.safe_load(shown(capsys, "--cfg", "job", *words))

    assert config("generator=heavy_tailed")["generator"]["tail"] == 1.5
    assert config("generator=wild", "-cd", "mine")["generator"]["tail"] == 0.7
    found = config(*SMALL, "tail=0.9", "capacity=4", "budget=${n}", "--resolve")
    assert (found["generator"]["tail"], found["problem"]["capacity"], found["budget"]) == (
        0.9,
        4,
        8,
    )
    found = config("plugins=[best_two.py]", "generator=long_shots", "-p", "generator")
    assert found == {"name": "long_shots", "n": 8, "odds": 4}
    assert "generator/clustered" in run("--info", "defaults", "experiment=trees")
    lines = shown(capsys, "--help", "-cd", "mine").splitlines()
    assert "samples=" in lines[2] and any(re.match("generator: .*uniform, wild", s) for s in lines)
    assert shown(capsys) == shown(capsys, "--help") == shown(capsys, "--help", "task=run")
    assert shown(capsys, "--version") == f"{probegap.__version__}\n"


@pytest.mark.parametrize(
    "words",
    [
        [*SMALL, "tail=1.5", "title=a, ${oc.env:ONCE}", "seed=${oc.env:ONCE}"],
        ["generator=wild", "problem=roomy", "budget=${n}", "solvers=[none,greedy]"],
        ["-m", "budget=${n},1", "n=range(3,5)", "generator=wild,uniform", "problem=tsp,roomy"],
        ["-m", "solvers=[none],all,pair", *SMALL, "precision=null,0.1", "costs='unit',random"],
        ["-m", "generator=uniform,rich", "problem=tsp", "budget=1"],
        ["-m", "experiment=tails", "instances=1", "n=shuffle(3,4,5,6)"],
        ["-m", "instance=a, b.yaml", "budget=[1,2]", "selection=any,probed"],
        [
            "-m",
            "+size=3,4",
            "n=${size}",
            "plugins=best_two.py",
            "generator=long_shots,uniform",
            "problem=best_two",
            "budget=1",
        ],
    ],
)
def test_the_stored_config_stands_alone(words, write, monkeypatch):
    write("a, b.yaml", PROBED)
    write("best_two.py", (ROOT / "examples" / "best_two.py").read_text())
    own = [
        write("mine/generator/wild.yaml", WILD),
        write("mine/problem/roomy.yaml", "defaults: [knapsack, _self_]\ncapacity: 30"),
        write("mine/solvers/pair.yaml", "[none, random]"),
        write("mine/generator/rich.yaml", RICH),
    ]
    monkeypatch.setenv("ONCE", "5")
    first = request_of(*words, "-cd", "mine")
    with holding(Path("first")) as folder:
        store_config(first, folder)
    monkeypatch.delenv("ONCE")
    for file in own:
        file.unlink()
    again = request_of("--config-path", "first/.hydra", "--config-name", "config", "out=again")
    assert again.out == Path("again") and again.single("title") == first.single("title")
    before, after = (Expansion(request).units() for request in (first, again))
    assert [(u.key, u.labels, u.steps) for u in before] == [
        (u.key, u.labels, u.steps) for u in after
    ]


def test_a_run_is_repeated_from_its_folder_and_can_be_changed():
    words = ["-m", "generator=uniform", "problem=min_element", "n=3,4", "budget=${n}"]
    run(*words, "solvers=[greedy]", "out=first")
    run("--config-path", "first/.hydra", "--config-name", "config", "out=again")
    pd.testing.assert_frame_equal(stable("first"), stable("again"), check_exact=True)
    changed = ["-cp", "first/.hydra", "n=5", "generator=bernoulli", "solvers=[none]"]
    assert cases(*changed, columns="instance budget solver") == [
        ("bernoulli min_element n=5 seed=0", 5, "none")
    ]


def test_swept_groups_combine_as_if_each_pair_were_composed(write):
    write("mine/generator/wild.yaml", WILD)
    write("mine/generator/rich.yaml", RICH)
    write("mine/problem/roomy.yaml", "defaults: [knapsack, _self_]\ncapacity: ${n}")
    words = ["-cd", "mine", "n=5", "budget=1", "precision=${trials}"]
    generators, problems = ["wild", "bernoulli", "rich"], ["tsp", "roomy"]
    swept = request_of("-m", *words, "generator=wild,bernoulli,rich", "problem=tsp,roomy")
    apart = [
        request_of(*words, f"generator={g}", f"problem={p}") for g in generators for p in problems
    ]
    for point, request in zip(swept.points(), apart, strict=True):
        (alone,) = request.points()
        assert (point.settings, point.parameters) == (alone.settings, alone.parameters)
    assert (point["precision"], point.parameters["capacity"]) == (7, 5)


def test_keys_that_came_later_stay_a_plug_ins_or_an_experiments_own(write, without_figures):
    write(
        "own.py",
        """
import probegap

@probegap.register_problem
class Wide(probegap.Problem):
    name, sense = "wide", "max"
    keys = dict.fromkeys(["width", "suite", "baseline"], probegap.Key(lambda v, _: int(v), 0))

    def stop_values(self, states):
        return self.known(states)[:, 0] + sum(self.instance.keys.values())
""",
    )
    write("i.yaml", "problem: wide\nitems: [{values: [1], probs: [1]}]")
    write("experiments/own.yaml", "{side: 2, suite: 3, budget: '${side}', n: '${suite}'}")
    quiet = "solvers=[none]", "debug=true", "insights=false"
    words = "plugins=[own.py]", "instance=i.yaml", "budget=1", "width=10", "suite=20", "baseline=40"
    assert main.run(["experiment=own", "generator=jobs", *quiet, "out=b"]) == 0
    assert main.run([*words, *quiet, "out=a"]) == 0
    assert probegap.read_results("a").value[0] == 71
    assert list(probegap.read_results("b").loc[0, ["n", "budget"]]) == [3, 2]
