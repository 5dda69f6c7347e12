"""A policy under a hard budget that probes in rounds, and fills each round by gain per cost."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probegap.engine.outcomes import STOP, Outcomes, once_each
from probegap.evaluate.gains import best_that_pays
from probegap.model.arrays import Floats, Ints, Mask, States
from probegap.model.rules import Rules, with_slack
from probegap.runtime import clock

# Maps states, and the items that are wanted in each, to what probing each would gain.
Scores = Callable[[States, Mask], Floats]


@dataclass(frozen=True)
class BatchRule:
    outcomes: Outcomes
    rules: Rules
    scores: Scores
    seconds: float  # For one state's scores.
    opening: Ints  # The first round, in order. It may be empty.
    # What may be spent by the end of each further round. A round makes at least one probe.
    marks: tuple[float, ...]
    description: str = ""

    def orders(self, worlds: States) -> Ints:
        """Each run's probes in order, padded with STOP. It ends at an outcome that it lacks."""
        probed, rows = np.zeros(worlds.shape, bool), np.arange(len(worlds))
        probed[:, self.opening] = True
        steps = [np.full(len(worlds), item) for item in self.opening]
        for mark in self.marks:
            clock.current().check()
            rows = rows[~(probed & (worlds == self.outcomes.counts))[rows].any(axis=1)]
            if not len(rows := rows[self.rules.allowed(probed[rows]).any(axis=1)]):
                break
            states = np.where(probed[rows], worlds[rows], self.outcomes.unprobed())
            batches = once_each(lambda own: self._batch(own, mark), states)  # noqa: B023
            for items in batches.T:
                steps.append(np.full(len(worlds), STOP))
                steps[-1][rows] = items
                probed[rows[items != STOP], items[items != STOP]] = True
            rows = rows[batches[:, 0] != STOP]
        return np.column_stack(steps) if steps else np.full((len(worlds), 1), STOP)

    def _batch(self, states: States, mark: float) -> Ints:
        probed, costs = states != self.outcomes.counts, self.rules.costs
        allowed, picks = self.rules.allowed(probed), list[Ints]()
        scores, rows = self.scores(states, allowed), np.arange(len(states))
        while not picks or allowed.any():
            items = best_that_pays(scores, np.abs(scores).max(axis=1), self.rules, allowed)
            picks.append(items)
            probed[rows[items != STOP], items[items != STOP]] = True
            spent = np.where(probed, costs, 0.0).sum(axis=1, keepdims=True)
            allowed &= self.rules.allowed(probed) & (spent + costs <= with_slack(mark))
            allowed[items == STOP] = False
        return np.column_stack(picks)

    def choose(self, states: States) -> Ints:
        """The next probe. It replays the run, since only that shows where a round ends."""
        orders = self.orders(states)
        unprobed = states == self.outcomes.counts
        waiting = (orders != STOP) & np.take_along_axis(unprobed, orders.clip(0), axis=1)
        items = orders[np.arange(len(states)), waiting.argmax(axis=1)]
        fits = self.rules.allowed(~unprobed)[np.arange(len(states)), items]
        return np.where(waiting.any(axis=1) & fits, items, STOP)

    def final_states(self, worlds: States, orders: Ints) -> States:
        states, (rows, steps) = (
            np.repeat(self.outcomes.unprobed(), len(worlds), 0),
            np.nonzero(orders != STOP),
        )
        states[rows, orders[rows, steps]] = worlds[rows, orders[rows, steps]]
        return states


def with_all_others_probed(scores: Scores, outcomes: Outcomes) -> Scores:
    """Also counts what an item would gain if every other one showed its likeliest outcome."""

    def both(states: States, wanted: Mask) -> Floats:
        likely = np.where(states == outcomes.counts, outcomes.probs.argmax(axis=1), states)
        return scores(states, wanted) + np.maximum(scores(likely, wanted), 0.0)

    return both


def beside_a_plan(
    scores: Scores, outcomes: Outcomes, rules: Rules, plan: Ints, imagined: States
) -> Scores:
    """What an item gains if the budget's rest goes to the plan, in the imagined worlds and now."""

    def averaged(states: States, wanted: Mask) -> Floats:
        waiting = (states == outcomes.counts)[:, plan]
        spends = outcomes.spent(states)[:, None] + np.cumsum(waiting * rules.costs[plan], axis=1)
        later = np.zeros(states.shape, bool)
        later[:, plan] = waiting & (spends <= with_slack(rules.budget))
        futures = (scores(np.where(later, world, states), wanted) for world in imagined)
        return (sum(futures) + scores(states, wanted)) / (len(imagined) + 1)

    return averaged
