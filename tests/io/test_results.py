"""Stored tables and runs."""

import pytest

import probegap
from probegap.io import results
from support import ROOT


def test_a_table_of_a_newer_format_is_refused(tmp_path, monkeypatch):
    stored = probegap.read_results(ROOT / "results" / "min_element")
    monkeypatch.setattr(results, "FORMAT", 99)
    (tmp_path / "results.parquet").write_bytes(results.to_parquet(stored))
    monkeypatch.undo()
    with pytest.raises(probegap.InputError, match="format 99 is newer"):
        probegap.read_results(tmp_path)
