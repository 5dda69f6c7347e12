"""The second stage: choosing a solution once probing has stopped."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from probegap.model.arrays import Floats, Mask, States
from probegap.model.errors import Skipped

# A single state is solved exactly if that is predicted to take no longer than this.
ONE_STATE_SECONDS = 15.0


@dataclass(frozen=True)
class SecondStage:
    """One way to solve the second stage. Either function raises `Skipped` if it cannot finish."""

    values: Callable[[States], Floats]  # The expected objective, for each of many states.
    solution: Callable[[States], Any]  # The solution for one state, by item name.
    seconds: float  # The predicted time for each state.
    approximation: str = ""  # Its name, if the solution may not be the one asked for.
    setup_seconds: float = 0.0  # The predicted time that all states share.
    # Where an expectation has no formula, `values` needs these items' outcomes as well as the
    # probed ones. It then gives what the solution turns out to be worth on those outcomes.
    also_draws: Mask | None = None
    # The worth of each state's solution in the world beside it. Such a stage gives this, and so
    # does one whose `values` are only estimates, which may steer a choice but never score one.
    played: Callable[[States, States], Floats] | None = None

    @property
    def only_estimates(self) -> bool:
        return self.played is not None and self.also_draws is None

    def drawn(self, probed: Mask) -> Mask:
        return probed if self.also_draws is None else probed | self.also_draws


def within(stages: list[SecondStage], seconds: float) -> list[SecondStage]:
    """The ways that take at most this long for a state, in their order, or else the fastest."""
    quick = [stage for stage in stages if stage.seconds <= seconds]
    return quick or [min(stages, key=lambda stage: stage.seconds)]


def fastest_exact(stages: list[SecondStage]) -> SecondStage:
    exact = (stage for stage in stages if not stage.approximation)
    return min(exact, key=lambda stage: stage.setup_seconds + stage.seconds)


def best_solution(stages: list[SecondStage], state: States) -> Any:
    """The solution of the first way that is affordable and finishes."""
    *preferred, last = within(stages, ONE_STATE_SECONDS)
    for stage in preferred:
        try:
            return stage.solution(state)
        except Skipped:
            continue
    return last.solution(state)


def deciding_as_scored(approximation: str) -> Callable[[Any, States], Any] | None:
    """A policy that was scored with an approximation commits to that one's solution."""

    def decide(observed: Any, state: States) -> Any:
        stages = observed.second_stages(state != observed.outcomes.counts)
        same = [stage for stage in stages if stage.approximation == approximation]
        return best_solution(same or stages, state)

    return decide if approximation else None
