"""Long work shows that it is alive, and scripts are left in peace."""

import io
import sys
import time

import pytest

import probegap
from probegap.runtime import progress


class Screen(io.StringIO):
    def isatty(self):
        return True


def test_the_bar_is_drawn_again_during_one_long_step(monkeypatch):
    monkeypatch.setattr("sys.stderr", screen := Screen())
    monkeypatch.setattr(progress, "TICK_SECONDS", 0.01)
    with progress.progress_bar(1, 0, "row", "slow"):
        deadline = time.monotonic() + 30
        while screen.getvalue().count("0/1") < 3:
            assert time.monotonic() < deadline
            time.sleep(0.01)


@pytest.mark.parametrize(("stream", "is_shown"), [(Screen, True), (io.StringIO, False)])
def test_measure_shows_its_progress_only_on_a_screen(stream, is_shown, monkeypatch):
    monkeypatch.setattr("sys.stderr", written := stream())
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    probegap.measure(probegap.generate("jobs", n=3), 1, ["none"])
    assert ("Measuring" in written.getvalue()) == is_shown
