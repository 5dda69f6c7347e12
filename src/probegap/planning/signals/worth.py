"""What each set of signals is worth, judged on the fitted rows by trees that did not see them.

A set is replayed: on each row we probe items with what is left of the budget, decide, and note the
true reward. One timeout moves such a mean by more than most signals cost, whereas the fit of the
forest, √R², hardly moves. So a set's worth is taken to be proportional to its fit, as far as that
stays within one standard error of the replay, where both are relative to the best set.
"""

import numpy as np

from probegap.model.arrays import Floats, Ints, Mask
from probegap.planning import choosing
from probegap.planning.beliefs import LOCAL_REGRESSION
from probegap.planning.fitted import Fitted, quick_stage
from probegap.planning.signals.forecasts import Forecasts, Trial
from probegap.planning.validating.replay import realised
from probegap.runtime import clock, cost

Bought = frozenset[int]  # Signals, and any items that they must wait for.

REPLAY_SECONDS, FEWEST_REPLAYED = 0.1, 100  # For one set.
TOKEN = 1e-6  # With no price, so small a charge keeps useless signals from winning ties.


class Worth:
    def __init__(self, fitted: Fitted) -> None:
        self.fitted, self.forecasts = fitted, Forecasts.of(fitted)
        count, each = self.forecasts.count, self._row_seconds()
        replayed = min(count, cost.how_many(REPLAY_SECONDS, each, FEWEST_REPLAYED, count))
        self.rows: Ints = np.arange(replayed) * count // replayed
        self.rewards: dict[Bought, Floats] = {}  # By replayed row, and net of the price.
        self._fits: dict[Bought, float] = {}
        blind = self._replayed(frozenset(), self.forecasts.trial(()), ())
        self._blind = blind.mean()
        self._price = fitted.terms.price or TOKEN * blind.std() / (fitted.rules.costs.sum() or 1.0)
        everything = self.forecasts.columns(self.forecasts.features.signals)
        self.set_seconds = replayed * each + self.forecasts.trial_seconds(
            everything[: (len(everything) + 1) // 2]
        )

    def _row_seconds(self) -> float:
        fitted, count = self.fitted, self.forecasts.count
        if fitted.picks_one:
            cells = count * (20 + fitted.problem.n * fitted.item_depth)
            return cost.seconds(enumerated_digit=cells) if fitted.item_depth else 0.0
        deciding = quick_stage(fitted.stages, 1, count).seconds(1, count)
        return deciding + cost.seconds(set_comparison=4 + 20 * fitted.problem.on_points)

    def fee(self, bought: Bought) -> float:
        return float(self._price * self.fitted.rules.costs[list(bought)].sum())

    def add(self, bought: Bought) -> None:
        if bought not in self.rewards:
            columns = self.forecasts.columns([self.fitted.names[probe] for probe in bought])
            trial = self.forecasts.trial(columns)
            self._fits[bought] = trial.fit
            self.rewards[bought] = self._replayed(bought, trial, columns) - self.fee(bought)

    def _replayed(self, bought: Bought, trial: Trial, columns: tuple[str, ...]) -> Floats:
        """The rewards, net of what further items are charged."""
        fitted, problem = self.fitted, self.fitted.problem
        probed = fitted.probed(dict.fromkeys(bought))
        if fitted.picks_one and not fitted.item_depth and not problem.probed_only:
            rewards = problem.sign * fitted.rows
            return np.asarray(rewards[self.rows, trial.means(rewards)[self.rows].argmax(axis=1)])
        weights = self.forecasts.trial_weights(trial, columns, self.rows)
        if fitted.picks_one:
            return self._picked(probed, weights)
        wanted = np.array([*np.flatnonzero(probed), *choosing.set_on_all_rows(fitted)], np.int64)
        chosen = probed | fitted.rules.filled(wanted, probed)
        items, found = np.flatnonzero(chosen[: problem.n]).tolist(), []
        for row, prior in zip(fitted.rows[self.rows], weights, strict=True):
            clock.current().check()
            seen = {item: row[item].tolist() for item in items}
            found.append(realised(problem, fitted.decide(seen, LOCAL_REGRESSION, prior), row))
        return problem.sign * np.array(found) - fitted.rules.fees[chosen & ~probed].sum()

    def _picked(self, probed: Mask, weights: Floats) -> Floats:
        """Each row gets a portfolio of its own, and then the best of it or of the other means."""
        fitted, n = self.fitted, self.fitted.problem.n
        losses = -fitted.problem.sign * fitted.rows
        truth, nothing = losses[self.rows], 0.0 if fitted.problem.probed_only else np.inf
        in_hand = np.min(truth, axis=1, where=probed[:n], initial=nothing)
        chosen = choosing.portfolios(fitted, losses, weights, in_hand, probed)[0]
        expected = np.where(chosen[:, :n], truth, np.inf if nothing == 0 else weights @ losses)
        picked = truth[np.arange(len(truth)), expected.argmin(axis=1)]
        picked = np.where(expected.min(axis=1) < nothing, picked, 0.0)
        return np.asarray(-picked - (chosen & ~probed) @ fitted.rules.fees)

    def estimates(self) -> dict[Bought, float]:
        """Each set's mean reward, net of the price."""
        rewards = np.array(list(self.rewards.values()))
        fits, fees = np.array(list(self._fits.values())), np.array([*map(self.fee, self.rewards)])
        means = rewards.mean(axis=1)
        slope = max(0.0, fits @ (means + fees - self._blind)) / (fits @ fits or 1.0)
        smooth, best = slope * fits - fees, means.argmax()
        errors = (rewards - rewards[best]).std(axis=1) / np.sqrt(rewards.shape[1])
        found = np.clip(smooth - smooth[best] + means[best], means - errors, means + errors)
        return dict(zip(self.rewards, found.tolist(), strict=True))
