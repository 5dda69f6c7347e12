"""Checks on a plug-in's objective, so that a mistake gives a failed row and not a wrong value."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE, Outcomes, product, strides_of
from probegap.model.arrays import Floats, Ints, States
from probegap.model.errors import BrokenPromise, shown
from probegap.model.seeds import stream

TRIED_STATES = 16
ROUNDING = 1e-9
SHARE_ROUNDING = 1e-6  # A solver of linear programs leaves about this much.
# The time for trying whether a probe can hurt, and the fewest probes tried however slow they are.
HARM_SECONDS, FEWEST_PROBES_TRIED, MOST_PROBES_TRIED = 0.5, 16, 20_000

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


def checked_values(
    problem: str, stop_values: StopValues, states: States | Sealed, signed: bool = True
) -> Floats:
    values = np.asarray(stop_values(states), dtype=float)
    if values.shape != (len(states),):
        raise BrokenPromise(
            f"stop_values of {problem} must give one number for each state, "
            f"but gave an array of shape {values.shape}"
        )
    if not np.isfinite(values).all():
        raise BrokenPromise(f"stop_values of {problem} gave {values[~np.isfinite(values)][0]}")
    if not signed and values.min(initial=0.0) < -ROUNDING:
        raise BrokenPromise(
            f"stop_values of {problem} gave a negative value; set allows_negative = True"
        )
    return values


def one_share_each(problem: str, given: Any, n: int) -> Any:
    if np.shape(given) != (n,):
        raise BrokenPromise(
            f"best of {problem} must give one share for each of the {n} items, not {shown(given)}"
        )
    return given


def checked_shares(problem: str, rewards: Floats, shares: Floats) -> Floats:
    """Every row's solution is open to the others, so none may beat its neighbour's on its row."""
    if not (valid := (shares >= -SHARE_ROUNDING) & (shares <= 1 + SHARE_ROUNDING)).all():
        raise BrokenPromise(
            f"best of {problem} must give shares from 0 to 1, not {shares[~valid][0]}"
        )
    shares = np.where(np.abs(shares - shares.round()) < ROUNDING, shares.round(), shares).clip(0, 1)
    behind = ((np.roll(shares, 1, axis=0) - shares) * rewards).sum(axis=1)
    if (beaten := behind > SHARE_ROUNDING * np.abs(rewards).sum(axis=1)).any():
        hint = " It must allow for negative values." * bool(np.ptp(np.sign(rewards[beaten][0])) > 1)
        raise BrokenPromise(
            f"best of {problem} is not the best: what it gave for other values does better, by "
            f"{behind[beaten][0]:.3g}. Check its sense.{hint}"
        )
    return shares + 0.0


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
    if not np.allclose(before, after, rtol=ROUNDING, atol=ROUNDING * np.abs(before).max()):
        raise BrokenPromise(
            f"{problem} says symmetric = True, but its value changes when identical items swap"
        )


def _probes_to_try(outcomes: Outcomes, most: int) -> tuple[States, Ints]:
    """States, each with an unprobed item: all such pairs if they are few, and else a sample."""
    counts, radices = outcomes.counts, outcomes.counts + 1
    if product(radices) * (1 / radices).sum() <= most:
        states = np.arange(int(product(radices)))[:, None] // strides_of(radices) % radices
        rows, items = np.nonzero(states == counts)
        return states[rows].astype(np.int32), items
    rng, items = stream(0, "guards", "harm"), np.arange(most) * outcomes.n // most
    items = rng.permutation(items)
    # Every number of probes is as likely as any other, and the two ends come up most.
    probed = rng.random((most, outcomes.n)) < rng.uniform(-0.1, 1.1, (most, 1))
    probed[np.arange(most), items] = False
    seen = rng.integers(0, counts, (most, outcomes.n))
    return np.where(probed, seen, counts).astype(np.int32), items


def harmful_probe(
    rewards: Callable[[States], Floats], seconds_each: float, outcomes: Outcomes
) -> int | None:
    """An item whose probe lowers the reward on average in some state, if one is found."""
    width = int(outcomes.counts.max()) + 1
    most = min(HARM_SECONDS / (seconds_each * width or 1e-9), MOST_PROBES_TRIED)
    most = min(most, 4 * CELLS_AT_ONCE / (width * outcomes.n))
    states, items = _probes_to_try(outcomes, max(FEWEST_PROBES_TRIED, int(most)))
    rows, digits = np.nonzero(outcomes.probs[items])
    after = states[rows]
    after[np.arange(len(rows)), items[rows]] = digits
    before = rewards(states)
    means = np.bincount(rows, rewards(after) * outcomes.probs[items[rows], digits])
    hurts = means < before - ROUNDING * np.abs(before)
    return int(items[hurts.argmax()]) if hurts.any() else None
