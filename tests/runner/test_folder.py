"""An output folder never costs the user a file."""

from probegap.cli import main
from probegap.runner.folder import holding
from support import ROOT

KNAPSACK = ROOT / "examples" / "knapsack.yaml"


def test_other_peoples_files_are_safe(tmp_path, capsys):
    (tmp_path / "results.csv").write_text("mine")
    assert main.run([f"instance={KNAPSACK}", "budget=1", f"out={tmp_path}"]) == 2
    assert "was not written by probegap" in capsys.readouterr().err
    with holding(tmp_path) as folder:
        for name in ("figures/edited.png", "figures/stale.png", "report.html"):
            folder.write(name, "ours")
    for name in ("figures/edited.png", "figures/added.png", "report.html"):
        (tmp_path / name).write_text("mine")
    with holding(tmp_path) as folder:
        folder.write("report.html", "ours again")
        folder.remove_stale("figures/")
    files = {
        str(f.relative_to(tmp_path)): f.read_text()
        for f in tmp_path.rglob("*.*")
        if ".probegap" not in f.parts
    }
    mine = ["results.csv", "figures/edited.png", "figures/added.png", "report.edited-1.html"]
    assert files == dict.fromkeys(mine, "mine") | {"report.html": "ours again"}


def test_what_a_killed_run_was_writing_is_cleared_away(tmp_path):
    with holding(tmp_path) as folder:
        (folder.own / "half.partial").touch()
        (tmp_path / "mine.partial").touch()
    with holding(tmp_path):
        assert list(tmp_path.rglob("*.partial")) == [tmp_path / "mine.partial"]
