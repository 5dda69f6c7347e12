"""Will a solver's policy hold on new data? It is replayed on the folds that a plan is judged on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from probegap.io import empirical
from probegap.measuring.policy import policy_in
from probegap.measuring.rows import case_of, problem_for
from probegap.measuring.settings import DEFAULT_CHOICE, SPLITS, TIME_LIMIT, Settings, single_terms
from probegap.model.arrays import Floats, Ints, quietly
from probegap.model.errors import BrokenPromise, InputError, Overrun, Skipped
from probegap.model.instance import Instance
from probegap.model.keys import one_of, positive, whole
from probegap.planning.fitted import Fitted
from probegap.planning.validating import statistics
from probegap.planning.validating.folds import Columns, Folds, folds_of
from probegap.planning.validating.replay import policy_replayed
from probegap.runtime import clock
from probegap.runtime.progress import bar_if_watched

SOLVERS = ("none", "greedy", "best_set", "adaptive_hard", "full_information")
FEWEST_ROWS = 5
_ESTIMATES = ("fitted", "held_out", "gain")
COLUMNS = (
    "solver", "predicted",
    *(f"{name}{end}" for name in _ESTIMATES for end in ("", "_low", "_high")),
    "spend", "fit_rows", "held_out_rows", "status", "detail",
)  # fmt: skip


@dataclass(frozen=True)
class _Replays:
    model: Fitted  # On all rows, or on the fitting rows if there is just one fold.
    folds: Folds
    settings: Settings
    in_time: bool

    @cached_property
    def _fits(self) -> list[Fitted]:
        if len(self.folds.each) == 1:
            return [self.model]
        return [self.model.on_fold(fold) for fold in self.folds.each]

    def _played(self, solver: str, fitted: Fitted, rows: Floats) -> tuple[float, Floats]:
        """What the model predicts, and by row the objective and the spend."""
        policy = policy_in(case_of(fitted.cache, fitted.terms, self.settings), solver)
        draws = [
            chance * policy_replayed(one, fitted.problem, rows) for chance, one in policy.lottery
        ]
        return policy.value, np.sum(draws, axis=0)

    def _held_out(self, solver: str) -> Floats:
        pairs = zip(self._fits, self.folds.each, strict=True)
        return np.vstack([self._played(solver, fitted, fold.held)[1] for fitted, fold in pairs])

    @cached_property
    def _baseline(self) -> Floats:
        return self._held_out("none")[:, 0]

    def figures(self, solver: str) -> dict[str, float]:
        predicted, own = self._played(solver, self.model, self.model.rows)
        held, spends = self._held_out(solver).T
        gains = self.model.problem.sign * (held - self._baseline)
        sources: Ints = np.vstack([fold.sources for fold in self.folds.each])
        means = (
            statistics.mean_of([own[:, 0]], own[:, 0], np.arange(len(own))[:, None], False),
            statistics.mean_of([held], held, sources, self.in_time),
            statistics.mean_of([gains], np.append(gains, -gains), sources, self.in_time),
        )
        found = {"predicted": predicted, "spend": float(spends.mean())}
        for name, mean in zip(_ESTIMATES, means, strict=True):
            found |= {name: mean["value"], f"{name}_low": mean["low"], f"{name}_high": mean["high"]}
        return found

    def row(self, solver: str) -> dict[str, Any]:
        row = dict.fromkeys(COLUMNS, math.nan) | {"solver": solver, "status": "ok", "detail": ""}
        held = sum(len(fold.held) for fold in self.folds.each)
        row |= {"fit_rows": len(self.model.rows), "held_out_rows": held}
        try:
            with clock.limited(self.settings.time_limit):
                return row | self.figures(solver)
        except (Skipped, Overrun, BrokenPromise) as reason:
            status = "skipped" if isinstance(reason, Skipped) else "failed"
            return row | {"status": status, "detail": str(reason)}


@quietly
def holdout(
    instance: Instance,
    budget: float,
    solvers: Iterable[str] = SOLVERS,
    seed: int = 0,
    *,
    share: float | None = None,
    split: str = "random",
    max_rows: int = 5_000,
    time_limit: float | None = TIME_LIMIT,
) -> pd.DataFrame:
    """Each solver's value as predicted, on the rows that it was fitted on, and on held-out rows.

    It cross-validates as `plan` does, unless you give a `share` of the rows to hold out just once.
    `split="last"` holds out later rows. `gain` is against probing nothing. Intervals are 95%.
    """
    settings = Settings.checked(solvers, seed, time_limit=time_limit)
    problem = problem_for(instance)
    names = SOLVERS if settings.solvers is DEFAULT_CHOICE else settings.solvers_for(problem)
    if share is not None and (share := positive(share, "share")) >= 1:
        raise InputError(f"share must be below 1, not {share}")
    if (samples := instance.samples) is None:
        raise InputError("holdout needs an instance made by from_samples")

    def check(columns: Columns, _: list[str]) -> None:
        rows = min(len(empirical.present(column)) for column in columns)
        if min(kept := round(rows * (1 - (share or 0.5))), rows - kept) < FEWEST_ROWS:
            raise InputError(f"holdout needs {FEWEST_ROWS} samples of each item in each part")

    split, most = one_of(*SPLITS)(split, "split"), whole(FEWEST_ROWS)(max_rows, "max_rows")
    # The limit is on the rows that are held out.
    most = max(2 * FEWEST_ROWS, math.ceil(most / min(share, 1 - share)) if share else most)
    how = split, settings.seed, most, share, check
    folds = folds_of(samples.columns, samples.aligned, instance.names, *how)
    columns = folds.each[0].fitting if share else folds.final
    used = replace(samples, columns=columns, aligned=folds.joint, seed=settings.seed, features=None)
    model = Fitted(empirical.skeleton_of(instance), used, single_terms(budget))
    replays = _Replays(model, folds, settings, split == "last")
    with bar_if_watched(len(names), "solver", "Holding out") as bar:
        return pd.DataFrame(map(replays.row, bar.counting(names)), columns=COLUMNS)
