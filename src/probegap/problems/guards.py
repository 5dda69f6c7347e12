"""Checks on a plug-in's objective, so that a mistake gives a failed row and not a wrong value."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, Ints, States
from probegap.model.errors import BrokenPromise
from probegap.model.seeds import stream

TRIED_STATES = 16
ROUNDING = 1e-9

StopValues = Callable[[Any], Any]


class Sealed:
    """States that only `Problem.known` can read. Any other look at their digits raises.

    A value that was computed from sealed states is thus proven to depend on the known values alone.
    """

    def __init__(self, states: States) -> None:
        self._states, self.shape, self.ndim = states, states.shape, states.ndim

    def __len__(self) -> int:
        return len(self._states)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise BrokenPromise(
            "stop_values reads which items were probed in some states but not in others; "
            "read `states` on every call, or leave out `symmetric = True`"
        )

    __array__ = __getitem__ = __getattr__ = __eq__ = __ne__ = _refuse


def unsealed(states: States | Sealed) -> States:
    return states._states if isinstance(states, Sealed) else states


def checked_values(problem: str, stop_values: StopValues, states: States | Sealed) -> Floats:
    values = np.asarray(stop_values(states), dtype=float)
    if values.shape != (len(states),):
        raise BrokenPromise(
            f"stop_values of {problem} must give one number for each state, "
            f"but gave an array of shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise BrokenPromise(f"stop_values of {problem} gave {values[~np.isfinite(values)][0]}")
    if values.min(initial=0.0) < -ROUNDING:
        raise BrokenPromise(f"stop_values of {problem} gave a negative value")
    return values


def _some_states(outcomes: Outcomes) -> States:
    digits = stream(0, "guards").integers(0, outcomes.counts + 1, (TRIED_STATES, outcomes.n))
    return np.vstack([outcomes.unprobed(), digits]).astype(np.int32)


def reads_only_known(stop_values: StopValues, outcomes: Outcomes) -> bool:
    try:
        stop_values(Sealed(_some_states(outcomes)))
    except Exception:
        return False
    return True


def check_symmetry(
    problem: str, stop_values: StopValues, outcomes: Outcomes, groups: list[Ints]
) -> None:
    """Let identical items change places in a few states. This catches most wrong claims."""
    if len(groups) == outcomes.n:
        return
    states = _some_states(outcomes)
    moved = states.copy()
    for group in groups:
        moved[:, group] = states[:, np.roll(group, 1)]
    before, after = (checked_values(problem, stop_values, rows) for rows in (states, moved))
    if not np.allclose(before, after, rtol=ROUNDING, atol=ROUNDING * before.max()):
        raise BrokenPromise(
            f"{problem} says symmetric = True, but its value changes when identical items swap"
        )
