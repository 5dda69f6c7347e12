"""The combinations of rare outcomes that matter to a policy, found before it is sampled.

A cover may be lost only when three particular sets are all dear. No blind draw finds that. So start
from worlds crowded with unusual outcomes, and put items back to their likeliest outcome for as long
as that raises chance × effect. What cannot be put back is a pattern.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import Outcomes
from probegap.model.arrays import Floats, Mask, States

RARE = 0.02
STARTS = 256
MOST_PATTERNS = 24
NEGLIGIBLE = 1e-5


@dataclass(frozen=True)
class Pattern:
    items: Mask
    world: States  # Only the outcomes of `items` count.
    chance: float
    share: float  # Of the draws that go to patterns.


def _unusual_outcomes(outcomes: Outcomes, seconds_each: float) -> Mask:
    """All but each item's likeliest outcome, or only the rare ones if that would take long."""
    probs = outcomes.probs
    unusual = (probs > 0) & (np.arange(probs.shape[1]) != probs.argmax(axis=1, keepdims=True))
    for chosen, allowed in ((unusual, 0.1), (unusual & (probs < RARE), 2.0)):
        if STARTS * chosen.any(axis=1).sum() * seconds_each <= allowed:
            return chosen
    return np.zeros(probs.shape, bool)


def find_patterns(
    outcomes: Outcomes,
    values: Callable[[States], Floats],
    seconds_each: float,
    rng: np.random.Generator,
) -> list[Pattern]:
    rare = _unusual_outcomes(outcomes, seconds_each)
    if rare.any(axis=1).sum() < 2:
        return []
    likeliest = outcomes.probs.argmax(axis=1).astype(np.int32)
    everyone, starts = np.arange(outcomes.n), np.arange(STARTS)
    worlds, items = np.tile(likeliest, (STARTS, 1)), np.flatnonzero(rare.any(axis=1))
    crowding = np.linspace(0.3, 1.0, STARTS)
    for item in items:
        drawn = rng.choice(np.flatnonzero(rare[item]), STARTS)
        worlds[:, item] = np.where(rng.random(STARTS) < crowding, drawn, likeliest[item])
    usual = values(likeliest[None, :])[0]

    def chances(rows: States) -> Floats:
        return np.where(rows == likeliest, 1.0, outcomes.probs[everyone, rows]).prod(axis=1)

    def log_moves(rows: States) -> Floats:
        moved = np.abs(values(rows) - usual)
        with np.errstate(divide="ignore"):
            return np.log(np.where(moved > 1e-12 * abs(usual), moved, 0.0))

    logs, moves = np.log(outcomes.probs[everyone, worlds]), log_moves(worlds)
    for put_back in rng.permuted(np.tile(items, (STARTS, 1)), axis=1).T:
        rows = np.flatnonzero(worlds[starts, put_back] != likeliest[put_back])
        if len(rows):
            fewer, own = worlds[rows], put_back[rows]
            fewer[np.arange(len(rows)), own] = likeliest[own]
            after = log_moves(fewer)
            better = after > moves[rows] + logs[rows, own]
            worlds[rows[better]], moves[rows[better]] = fewer[better], after[better]
    effects = moves + np.where(worlds == likeliest, 0.0, logs).sum(axis=1)

    # A single outcome is drawn often enough already, and so is a likely combination.
    joint = ((worlds != likeliest).sum(axis=1) > 1) & np.isfinite(effects)
    joint &= (chances(worlds) > 1e-290) & (chances(worlds) < RARE)
    joint &= effects > effects.max() + np.log(NEGLIGIBLE)
    worlds, first = np.unique(worlds[joint], axis=0, return_index=True)
    order = np.argsort(-effects[joint][first], kind="stable")[:MOST_PATTERNS]
    worlds, effects = worlds[order], effects[joint][first][order]
    shares = np.exp((effects - effects.max(initial=-np.inf)) / 2)
    return [
        Pattern(world != likeliest, world, float(chance), float(share / shares.sum()))
        for world, chance, share in zip(worlds, chances(worlds), shares, strict=True)
    ]
