"""Choosing a set, or the next probe, from rows."""

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.engine.scenarios.groups import Groups
from probegap.evaluate.gains import best_per_cost, pays
from probegap.evaluate.on_scenarios import probe_gains
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.rules import with_slack
from probegap.planning.beliefs import NEIGHBOURS, Beliefs
from probegap.planning.fitted import Fitted, Seen, quick_stage, with_values
from probegap.planning.picking import portfolio
from probegap.runtime import clock

BINS, MOST_BELIEF_ROWS = 5, 300
TRIAL_ROWS, NEAREST_ROWS = 60, 16


def _within_reach(fitted: Fitted, probed: Mask) -> tuple[Mask, Floats, Mask]:
    """By state and item: whether items alone lead to it, their cost, and whether it is allowed."""
    rules, n = fitted.rules, fitted.problem.n
    allowed = rules.allowed(probed)[:, :n]
    if not rules.constraints:
        return allowed, np.broadcast_to(fitted.costs, allowed.shape), allowed
    needs = fitted.needs[:n].T + 0.0
    outlay, signals = (~probed * rules.costs) @ needs, ~probed[:, n:] @ needs[n:]
    fits = outlay + (probed @ rules.costs)[:, None] <= with_slack(rules.budget)
    waits = (~probed @ needs > 1) & (allowed @ needs[:n] > 0)
    return allowed | (waits & fits & (signals == 0) & fitted.possible[:n]), outlay, allowed


def _best_buys(fitted: Fitted, gains: Floats, scale: Floats, probed: Mask) -> Ints:
    """For each state, a step towards the item that gains most for its cost, if one pays."""
    wanted, outlay, allowed = _within_reach(fitted, probed)
    best = best_per_cost(
        gains, scale, outlay, wanted & pays(gains, scale, fitted.terms.price * outlay)
    )
    if not fitted.rules.constraints:
        return best
    return np.where(best == STOP, STOP, (fitted.needs[best, : gains.shape[1]] & allowed).argmax(1))


def portfolios(
    fitted: Fitted, losses: Floats, weights: Floats, in_hand: Floats, probed: Mask, most: int = -1
) -> tuple[Mask, Ints]:
    """For one pick under any rules: a greedy set for each row of weights, and its first probe.

    A set gets the least of its losses, or the loss of the item outside it with the best mean.
    """
    n, beliefs = fitted.problem.n, np.arange(len(weights))
    chosen, means = np.tile(probed, (len(weights), 1)), weights @ losses
    floors, firsts = np.broadcast_to(in_hand[:, None], weights.shape), np.full(len(weights), STOP)

    def mean_loss(floors: Floats, without: Ints) -> Floats:
        outside = np.where(chosen[:, :n] | fitted.problem.probed_only, np.inf, means)
        outside[np.arange(n) == without[:, None]] = np.inf
        other = outside.argmin(axis=1)
        ends = np.where(floors <= outside[beliefs, other, None], floors, losses.T[other])
        return np.asarray((weights * ends).sum(axis=1))

    for step in range(fitted.item_depth if most < 0 else most):
        clock.current().check()
        now, gains = mean_loss(floors, np.full(len(weights), STOP)), np.zeros(means.shape)
        for item in np.flatnonzero(_within_reach(fitted, chosen)[0].any(axis=0)):
            lower = np.minimum(floors, losses[:, item])
            gains[:, item] = now - mean_loss(lower, np.full(len(weights), item))
        items = _best_buys(fitted, gains, now, chosen)
        if not (going := items != STOP).any():
            break
        firsts = firsts if step else items
        chosen[beliefs[going], items[going]] = True
        floors = np.where(going[:, None], np.minimum(floors, losses.T[items]), floors)
    return chosen, firsts


def _portfolio(
    fitted: Fitted, beliefs: Beliefs, seen: Seen, prior: Floats | None = None, most: int = -1
) -> Ints:
    """The first member should be probed first. With `most` = 1, the others may be left out."""
    rows, weights = beliefs.given(seen, prior)
    flip = -fitted.problem.sign
    best = min((flip * value for value in with_values(seen).values()), default=np.inf)
    best = min(best, 0.0) if fitted.problem.probed_only else best
    if fitted.rules.extras:
        probed = fitted.probed(seen)
        chosen, first = portfolios(
            fitted, flip * rows, weights[None], np.array([best]), probed, most
        )
        order = np.append(first[first != STOP], np.flatnonzero(chosen[0]))
        return np.array([*fitted.rules.in_turn(order, probed)], np.int64)
    unprobed = fitted.allowed(seen) if fitted.problem.probed_only else ~fitted.mask(seen)
    return portfolio(flip * rows, weights, best, fitted.costs, unprobed, fitted.left(seen))


def _binned(rows: Floats, weights: Floats) -> States:
    """Each item's rows in a few bins of equal weight. Equal values share a bin."""
    order = np.argsort(rows, axis=0, kind="stable")
    ordered, before = np.take_along_axis(rows, order, 0), weights[order].cumsum(0) - weights[order]
    changes = np.diff(ordered, axis=0, prepend=-np.inf) > 0
    # A value goes by the middle of its weight, so that a common one's bin takes no rare one.
    start = np.maximum.accumulate(np.where(changes, before, 0.0), axis=0)
    end = np.minimum.accumulate(
        np.where(np.roll(changes, -1, 0), before + weights[order], 1.0)[::-1]
    )[::-1]
    bins = np.empty(rows.shape, np.int32)
    np.put_along_axis(bins, order, (BINS * (start + end) / 2).astype(np.int32), 0)
    return bins


def next_probe(fitted: Fitted, beliefs: Beliefs, seen: Seen, prior: Floats | None = None) -> int:
    """For one pick, the strongest member of the best portfolio that is left."""
    if fitted.picks_one:
        return int(next(iter(_portfolio(fitted, beliefs, seen, prior, 1)), STOP))
    return most_informative(fitted, beliefs, seen, prior)


def most_informative(
    fitted: Fitted, beliefs: Beliefs, seen: Seen, prior: Floats | None = None
) -> int:
    """The best gain per cost, which counts what a probe tells about the other items."""
    problem, probed, seen = fitted.problem, fitted.probed(seen)[None, :], with_values(seen)
    rows, weights = beliefs.given(seen, prior)
    kept = np.arange(0, len(rows), 1 + len(rows) // MOST_BELIEF_ROWS)
    if prior is not None:
        kept = np.argsort(-weights, kind="stable")[:MOST_BELIEF_ROWS]
    rows, weights = rows[kept], weights[kept] / weights[kept].sum()
    allowed = _within_reach(fitted, probed)[0]
    rows[:, list(seen)] = list(seen.values())
    digits = rows.astype(np.int32) if problem.on_points else _binned(rows, weights)
    stage = quick_stage(fitted.stages, BINS * problem.n, MOST_BELIEF_ROWS * problem.n)
    now, changes = probe_gains(
        Groups.whole(rows, weights, fitted.mask(seen)), digits, allowed, stage
    )
    return int(_best_buys(fitted, problem.sign * changes, now, probed)[0])


def joint_set(fitted: Fitted, beliefs: Beliefs) -> list[int]:
    """A portfolio, or else a greedy set, which is judged by what each row's neighbours promise."""
    if fitted.picks_one:
        return _portfolio(fitted, beliefs, {}).tolist()
    problem, table = fitted.problem, beliefs.table
    trials, near = min(TRIAL_ROWS, len(table)), min(NEAREST_ROWS, len(table))
    stage = quick_stage(fitted.stages, trials, trials * near)

    def reward(items: list[int], apart: Floats) -> float:
        clock.current().check()
        rows = table[np.argpartition(apart, near - 1, axis=1)[:, :near]]
        rows[:, :, items] = table[:trials, None, items]
        probed = np.tile(fitted.mask(dict.fromkeys(items)), (trials, 1))
        members, starts = np.arange(trials * near), near * np.arange(trials + 1)
        groups = Groups(rows.reshape(-1, problem.n), np.ones(len(members)), members, starts, probed)
        return problem.sign * float(stage.values(groups).mean())

    chosen: list[int] = []
    # A little noise gives each row neighbours of its own where distances tie.
    apart = 1e-9 * np.random.default_rng(0).random((trials, len(table)))
    while fitted.allowed(dict.fromkeys(chosen)).any():
        probed = fitted.probed(dict.fromkeys(chosen))[None, :]
        now, gains = reward(chosen, apart), np.zeros(problem.n)
        for item in np.flatnonzero(_within_reach(fitted, probed)[0]).tolist():
            gains[item] = (
                reward([*chosen, item], apart + beliefs.apart_from_rows(item, slice(trials))) - now
            )
        if (item := int(_best_buys(fitted, gains[None], np.array([now]), probed)[0])) == STOP:
            break
        chosen.append(item)
        apart += beliefs.apart_from_rows(chosen[-1], slice(trials))
    return chosen


def set_on_all_rows(fitted: Fitted) -> list[int]:
    """It is the same for every way to weigh the rows."""
    if not fitted.item_depth:
        return []
    return fitted.cache.once("joint set", lambda: joint_set(fitted, fitted.beliefs(NEIGHBOURS)))
