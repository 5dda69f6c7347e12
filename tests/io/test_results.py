"""Stored tables and runs."""

import pandas as pd
import pytest

import probegap
from probegap.io import results
from probegap.io.runs import read_run
from support import ROOT


def test_a_table_of_a_newer_format_is_refused(tmp_path, monkeypatch):
    stored = probegap.read_results(ROOT / "results" / "min_element")
    monkeypatch.setattr(results, "FORMAT", 99)
    (tmp_path / "results.parquet").write_bytes(results.to_parquet(stored))
    monkeypatch.undo()
    with pytest.raises(probegap.InputError, match="format 99 is newer"):
        probegap.read_results(tmp_path)


def test_a_run_of_a_newer_format_is_refused(tmp_path):
    (tmp_path / "run.json").write_text('{"format": 99}')
    with pytest.raises(probegap.InputError, match="format 99 is newer"):
        read_run(tmp_path, pd.DataFrame())


def test_caveats_are_recovered_from_a_run_that_stored_only_words(tmp_path):
    details = [
        "approximation: swaps; 20 trials; precision 0.1 not reached (width 0.3); raise time_limit",
        "gains from an approximation: 2-opt; on samples cut to 8 equal-count bins an item",
        "approximation: of a failed row",
    ]
    table = pd.DataFrame({"detail": details, "status": ["ok", "ok", "failed"]})
    assert read_run(tmp_path, table)["caveats"] == {
        "approximation": ["swaps"],
        "cut": ["on samples cut to 8 equal-count bins an item"],
        "missed_precision": ["precision 0.1 not reached (width 0.3)"],
    }
