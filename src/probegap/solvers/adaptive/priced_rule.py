"""A policy that probes the item with the best gain per cost, for as long as that beats a price.

Which item comes next does not depend on the price; the price only decides when to stop. So each
probe of a run has a *level*: the lowest gain per cost that the run has accepted up to and including
it. At any price, the policy makes exactly the probes whose level reaches that price, and one run of
each world shows the policy at every price.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from probegap.engine.outcomes import CELLS_AT_ONCE, STOP, Outcomes, once_each
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.problems.core.probe_gains import ProbeGains
from probegap.runtime import clock, cost

NOT_PROBED = -1.0
MOST_TREE_CELLS = 1e7  # Branches times items.


class _TreeTooLarge(Exception):
    pass


@dataclass(frozen=True)
class Runs:
    """Runs of one rule: in sampled worlds, or every branch of its decision tree."""

    worlds: States  # On a branch, only the probed items are known.
    weights: Floats
    levels: Floats  # By run and item.
    rounds: int  # The most times that any run looked at the gains.
    sampled: bool
    steps: tuple[Ints, ...] = ()  # In sampled worlds: each run's probe at each step, or STOP.

    def states(self, outcomes: Outcomes, price: float) -> States:
        return np.where(self.levels >= price, self.worlds, outcomes.unprobed())

    def spends(self, outcomes: Outcomes, price: float) -> Floats:
        return np.where(self.levels >= price, outcomes.costs, 0.0).sum(axis=1)

    def price_for(self, outcomes: Outcomes, budget: float) -> float:
        """The highest price at which the mean spend exceeds the budget, or 0 if there is none."""
        runs, items = np.nonzero(self.levels > 0)
        levels = self.levels[runs, items]
        order = np.argsort(-levels, kind="stable")
        spent = np.cumsum((self.weights[runs] * outcomes.costs[items])[order])
        last = int(np.searchsorted(spent, budget * (1 + 1e-12), "right"))
        return float(levels[order[last]]) if last < len(order) else 0.0


@dataclass(frozen=True)
class PricedRule:
    outcomes: Outcomes
    gains: ProbeGains
    allowed: Mask
    opening: Mask  # These are probed first, whatever they show.
    stride: int = 1  # How many probes follow each look at the gains.
    # How many of the best candidates are judged together with the probe that would follow them,
    # and the price at which that second probe is taken to be worth making.
    candidates: int = 0
    guide_price: float = 0.0
    # Also count what an item would gain if every other one were probed, at its likeliest outcome.
    count_complementary_gains: bool = False
    least_price: float = 0.0  # The user's price. The budget can only add to it.

    def seconds(self) -> float:
        """For each look at the gains, in one world."""
        looks = (
            1
            + self.count_complementary_gains
            + self.candidates * float(self.outcomes.counts.mean())
        )
        return looks * (self.gains.seconds + cost.seconds(numpy_digit=6 * self.outcomes.n))

    def explore(
        self, sample: tuple[States, Floats] | None, budget: float, most_looks: float
    ) -> Runs | None:
        """Runs that go far enough to show the price at which the budget is spent.

        With no sample they are the branches of the decision tree, or None if it is too large.
        """
        try:
            return self._explore(sample, budget, most_looks)
        except _TreeTooLarge:
            return None

    def _explore(
        self, sample: tuple[States, Floats] | None, budget: float, most_looks: float
    ) -> Runs | None:
        outcomes = self.outcomes
        worlds, weights = sample or (outcomes.unprobed(), np.ones(1))
        runs = Runs(worlds, weights, np.full(worlds.shape, NOT_PROBED), 0, sample is not None)
        for item in np.flatnonzero(self.opening):
            everyone = np.full(len(runs.weights), math.inf)
            runs, _ = self._probe(runs, np.full(len(everyone), item), everyone)
            if sample is None and len(runs.weights) > most_looks:
                return None
        going, price, looks = np.ones(len(runs.weights), bool), self.least_price, 0
        while going.any():
            looks += int(going.sum())
            if looks > most_looks and (sample is None or price > 0):
                return None if sample is None else runs
            runs, going = self._round(runs, going, price)
            price = max(self.least_price, runs.price_for(outcomes, budget))
            going &= _reached(runs.levels) >= price
        return runs

    def follow(self, worlds: States, price: float, rounds: int) -> Runs:
        """The runs at this price. One that needs an outcome which its world lacks ends there."""
        levels = np.tile(np.where(self.opening, math.inf, NOT_PROBED), (len(worlds), 1))
        steps = tuple(np.full(len(worlds), item) for item in np.flatnonzero(self.opening))
        runs = Runs(worlds, np.ones(len(worlds)), levels, 0, True, steps)
        going = np.ones(len(worlds), bool)
        while runs.rounds < rounds and price < math.inf:
            going &= ~((runs.levels > 0) & (worlds == self.outcomes.counts)).any(axis=1)
            if not going.any():
                break
            runs, going = self._round(runs, going, price)
        return runs

    def choose(self, states: States, price: float, rounds: int) -> Ints:
        """The next probe. It replays the run, since a look at the gains serves several probes."""
        levels = self.follow(states, price, rounds).levels
        waiting = np.where((levels >= price) & (states == self.outcomes.counts), levels, 0.0)
        return np.where(waiting.any(axis=1), waiting.argmax(axis=1), STOP)

    def _round(self, runs: Runs, going: Mask, price: float) -> tuple[Runs, Mask]:
        clock.current().check()
        ratios = np.zeros(runs.levels.shape)
        states = np.where(runs.levels[going] > 0, runs.worlds[going], self.outcomes.unprobed())
        ratios[going] = once_each(self._ratios, states)
        runs = replace(runs, rounds=runs.rounds + 1)
        if self.stride == 1:
            best = ratios.argmax(axis=1)[:, None]
        else:
            best = np.argsort(-ratios, axis=1, kind="stable")[:, : self.stride]
        levels = np.minimum(np.take_along_axis(ratios, best, 1), _reached(runs.levels)[:, None])
        origins = np.arange(len(best))
        for items, level in zip(best.T, levels.T, strict=True):
            going = going & (level[origins] > 0) & (level[origins] >= price)
            runs, parents = self._probe(runs, np.where(going, items[origins], STOP), level[origins])
            going, origins = going[parents], origins[parents]
        return runs, going

    def _probe(self, runs: Runs, items: Ints, levels: Floats) -> tuple[Runs, Ints]:
        """The runs after these probes, and the earlier run that each one continues."""
        probing, parents = items != STOP, np.arange(len(items))
        if not runs.sampled:
            widths = np.where(probing, self.outcomes.counts[items], 1)
            if widths.sum() * self.outcomes.n > MOST_TREE_CELLS:
                raise _TreeTooLarge
            parents = np.repeat(parents, widths)
            digits = np.arange(len(parents)) - (np.cumsum(widths) - widths)[parents]
            items, levels, probing = items[parents], levels[parents], probing[parents]
            worlds, weights = runs.worlds[parents], runs.weights[parents]
            chances = self.outcomes.chances(worlds[probing], items[probing])
            weights[probing] *= chances[np.arange(len(chances)), digits[probing]]
            worlds[probing, items[probing]] = digits[probing]
            runs = replace(runs, worlds=worlds, weights=weights, levels=runs.levels[parents])
        elif probing.any():
            runs = replace(runs, steps=(*runs.steps, items))
        runs.levels[probing, items[probing]] = levels[probing]
        return runs, parents

    def _gains(self, states: States) -> Floats:
        waiting = self.allowed & (states == self.outcomes.counts)
        gains = np.maximum(self.gains.of(states, waiting), 0.0)
        if self.count_complementary_gains:
            likely = np.where(waiting, self.outcomes.probs.argmax(axis=1), states)
            gains += np.maximum(self.gains.of(likely, waiting), 0.0)
        return gains

    def _ratios(self, states: States) -> Floats:
        """Gain per cost for each state and item. Free items belong in the opening."""
        gains, costs = self._gains(states), np.where(self.allowed, self.outcomes.costs, 0.0)
        ratios = np.divide(gains, costs, out=np.zeros(gains.shape), where=costs > 0)
        if self.candidates:
            step = max(1, CELLS_AT_ONCE // (self.candidates * self.outcomes.probs.size))
            for start in range(0, len(states), step):
                rows = slice(start, start + step)
                ratios[rows] = self._two_ahead(states[rows], gains[rows], ratios[rows])
        return ratios

    def _two_ahead(self, states: States, gains: Floats, ratios: Floats) -> Floats:
        """Only the item that starts the most profitable pair of probes gets a ratio."""
        outcomes, costs = self.outcomes, self.outcomes.costs
        waiting = self.allowed & (states == outcomes.counts)
        ranked = np.argsort(np.where(waiting, -ratios, 1.0), axis=1, kind="stable")
        tried = np.zeros(states.shape, bool)
        np.put_along_axis(tried, ranked[:, : self.candidates], True, axis=1)
        tried &= waiting
        rows, items, digits = np.nonzero(tried[:, :, None] & (outcomes.probs > 0))
        children = states[rows]
        children[np.arange(len(rows)), items] = digits
        later = self._gains(children)
        second = (later - self.guide_price * costs).argmax(axis=1)
        second_gain = later[np.arange(len(rows)), second]
        chance = outcomes.probs[items, digits] * (second_gain > self.guide_price * costs[second])
        gained, spent = gains.copy(), np.tile(costs, (len(states), 1))
        np.add.at(gained, (rows, items), chance * second_gain)
        np.add.at(spent, (rows, items), chance * costs[second])
        together = np.divide(gained, spent, out=np.zeros(gains.shape), where=tried)
        best = np.where(tried, gained - self.guide_price * spent, -np.inf).argmax(axis=1)
        ratio = np.maximum(together, ratios).max(axis=1, keepdims=True)
        return np.where(tried & (np.arange(outcomes.n) == best[:, None]), ratio, 0.0)


def _reached(levels: Floats) -> Floats:
    """The level of each run's latest probe."""
    return np.where(levels > 0, levels, math.inf).min(axis=1)
