"""A second run loses nothing of the first, and damage on disk never passes for a result."""

import errno
import fcntl
import json
import random

import pytest
from pyarrow import parquet

import probegap
from probegap.cli import main, publish
from probegap.runner import pool, process
from probegap.runner.folder import holding
from support import ROOT
from support.commands import stable

SWEEP = ["-m", "generator=uniform", "problem=max_element", "n=3", "solvers=[best_set]", "out=out"]


@pytest.fixture
def run(write, capsys, monkeypatch):
    """The command in this process, without its figures. Returns what it said beside the answer."""
    monkeypatch.setattr("probegap.report.run.run_figures.run_figures", lambda *_: [])
    monkeypatch.setattr(publish, "pictures_of", lambda _: [])

    def said(*words, code=0):
        assert main.run(list(words)) == code
        return capsys.readouterr().err

    return said


def flipped(data, bit):
    changed = bytearray(data)
    changed[bit // 8] ^= 1 << bit % 8
    return bytes(changed)


def test_a_sweep_that_is_not_repeated_is_set_aside_whole(run, tmp_path):
    run(*SWEEP, "budget=1,2")
    assert "kept in" not in run(*SWEEP, "budget=1,2") + run(*SWEEP, "budget=1,2,3")
    wider = stable("out")
    assert "kept in out/earlier-1" in run(*SWEEP, "budget=1")
    assert stable("out/earlier-1").equals(wider) and len(stable("out")) == 1
    assert "1,2,3" in (tmp_path / "out/earlier-1/.hydra/config.yaml").read_text()
    assert "1,2,3" not in (tmp_path / "out/.hydra/config.yaml").read_text()
    assert "kept in out/earlier-2" in run(*SWEEP, "budget=1", "seed=5")
    run("task=report", "out=out/earlier-1")
    assert not list(tmp_path.rglob("*.edited-*"))


def test_a_plan_outlives_a_run_that_makes_none_and_a_report_without_run_json(run, write, tmp_path):
    write("times.csv", "a,b\n" + "".join(f"{3 + n % 5},{2 + n % 7}\n" for n in range(24)))
    run("samples=times.csv", "problem=min_element", "budget=1", "solvers=[none]", "debug=true")
    folder = tmp_path / "outputs" / "run"
    plan = (folder / "plan.json").read_text()
    (folder / "run.json").write_text("damaged")
    run("task=report", "out=outputs/run")
    assert (folder / "plan.json").read_text() == plan
    said = run(f"instance={ROOT / 'examples' / 'knapsack.yaml'}", "budget=1")
    assert "outputs/run/earlier-1" in said and not (folder / "plan.json").exists()
    assert (folder / "earlier-1" / "plan.json").read_text() == plan


def test_a_ledger_that_is_not_repeated_is_set_aside(run, tmp_path):
    words = ["task=claims", "workers=1", "out=out"]
    assert "kept in" not in "".join(run(*words, "claim=A-min-element") for _ in range(2))
    assert "out/earlier-1" in run(*words, "claim=probing-gain")
    assert "A-min-element" in (tmp_path / "out/earlier-1/claims.csv").read_text()
    assert (tmp_path / "out/earlier-1/witnesses/A-min-element.yaml").is_file()


def test_a_changed_digit_in_the_store_means_computing_again(run, tmp_path):
    run(*SWEEP, "budget=1,2")
    right, (file,) = stable("out"), tmp_path.glob("out/.probegap/cases/*/*.json")
    digits = repr(float(right.value[0]))
    text = file.read_text()
    assert digits in text
    file.write_text(text.replace(digits, "9" + digits))
    run(*SWEEP, "budget=1,2")
    assert stable("out").equals(right)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[:50],
        lambda text: text.replace("results.csv", "resultr.csv"),
        lambda text: json.dumps({"format": 1, "files": 7}),
        lambda text: "[]",
        None,
    ],
)
def test_a_damaged_list_of_files_stops_no_run_and_costs_no_file(damage, run, tmp_path):
    run(*SWEEP, "budget=1,2")
    right, file = stable("out"), tmp_path / "out/.probegap/written.json"
    (tmp_path / "out/summary.tex").write_text("mine")
    file.write_text(damage(file.read_text())) if damage else file.unlink()
    assert "is damaged" in run(*SWEEP, "budget=1,2") and stable("out").equals(right)
    assert (tmp_path / "out/summary.edited-1.tex").read_text() == "mine"
    assert "is damaged" not in run(*SWEEP, "budget=1,2")


def test_no_flipped_bit_changes_a_table_unnoticed(run, tmp_path):
    run(*SWEEP, "budget=1,2")
    right, file = probegap.read_results("out"), tmp_path / "out/results.parquet"
    data, refused = file.read_bytes(), 0
    for bit in random.Random(0).sample(range(8 * len(data)), 400):
        file.write_bytes(flipped(data, bit))
        try:
            assert probegap.read_results("out").equals(right)
        except probegap.InputError:
            refused += 1
    assert refused > 390


def test_damage_to_a_table_without_a_checksum_is_at_worst_an_input_error(tmp_path):
    data = (ROOT / "tests/release/stored/f19ea2b/single/results.parquet").read_bytes()
    for bit in random.Random(0).sample(range(8 * len(data)), 300):
        (file := tmp_path / "results.parquet").write_bytes(flipped(data, bit))
        try:
            assert "value" in probegap.read_results(file)
        except probegap.InputError as error:
            assert "results.parquet" in str(error)


def test_a_table_that_another_program_wrote_again_is_not_taken_for_damaged(run):
    run(*SWEEP, "budget=1,2")
    parquet.write_table(parquet.read_table("out/results.parquet").slice(1), "part.parquet")
    assert len(probegap.read_results("part.parquet")) == 1


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_disk_with_no_locks_gets_a_notice_and_the_run(number, tmp_path, monkeypatch, capsys):
    def refuse(*_):
        raise OSError(number, "no locks")

    with holding(tmp_path):  # It leaves the lock's file behind, as a killed run does.
        pass
    (tmp_path / ".probegap" / "lock").touch()
    monkeypatch.setattr(fcntl, "flock", refuse)
    with holding(tmp_path) as folder:
        folder.write("report.html", "ours")
    assert "no file locks" in capsys.readouterr().err and (tmp_path / "report.html").exists()


def test_a_worker_lost_among_batched_rows_is_blamed_on_none(tmp_path, monkeypatch):
    """Quick rows are reported several at a time, so the one that was running is not known."""
    send, lost = process.WorkerProcess.send, []

    def sent(worker, message):
        send(worker, message)
        if getattr(message, "batched", False) and not lost:
            lost.append(message)
            raise process.WorkerLost("the worker was killed")

    monkeypatch.setattr(process.WorkerProcess, "send", sent)
    monkeypatch.setattr(pool, "QUICK_JOB_SECONDS", 1e9)
    monkeypatch.setattr("probegap.cli.publish.draw", lambda *_: None)
    words = ["generator=bernoulli", "n=8", "problem=max_element", "budget=2", "instances=3"]
    assert main.run([*words, "workers=1", f"out={tmp_path}"]) == 0
    table = probegap.read_results(tmp_path)
    assert lost and len(table) == 18 and set(table.status) == {"ok"}
