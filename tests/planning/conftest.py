import pytest

from probegap.planning.signals import forecasts


@pytest.fixture(scope="module", autouse=True)
def small_forests():
    """The tables here are so clear that a few trees tell the same as many."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(forecasts, "ROUNDS", 3)
        patch.setattr(forecasts, "MOST_TREES", 20)
        yield
