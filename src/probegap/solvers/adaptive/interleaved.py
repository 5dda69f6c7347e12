"""Good policies for a problem whose probes and placements interleave, under either budget."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from probegap.engine.outcomes import STOP
from probegap.engine.soft_budget import LotteryDraw, soft_optimum
from probegap.evaluate.estimate import Estimate
from probegap.model.arrays import Floats, States
from probegap.problems.core.abilities import Interleaving, PricedMoves
from probegap.solvers import time_shares
from probegap.solvers.adaptive.against_the_set import surely_beats
from probegap.solvers.case import Case
from probegap.solvers.result import PurePolicy, Result

SOFT_SHARE, HARD_SHARE, PRICES_TRIED = 0.3, 0.12, 20


def with_soft_budget(case: Case, interleaving: Interleaving, rival: Result) -> Result:
    seconds = time_shares.seconds_for(case, SOFT_SHARE) / PRICES_TRIED
    moves = interleaving.priced_moves(seconds, math.inf)
    time_shares.require(case, PRICES_TRIED * moves.seconds())
    return _or_else(case, moves, soft_optimum(moves.solve, case.budget, case.price), rival)


def with_hard_budget(case: Case, interleaving: Interleaving, rival: Result) -> Result:
    seconds, budget = time_shares.seconds_for(case, HARD_SHARE), case.rules.terms.budget
    moves = interleaving.priced_moves(seconds, budget)
    if case.rules.constraints or moves.seconds() > 2 * seconds:
        return rival
    point = moves.solve(case.price, budget).net(case.price)
    return _or_else(case, moves, [LotteryDraw(1.0, case.price, budget, point)], rival)


def _or_else(case: Case, moves: PricedMoves, draws: Sequence[LotteryDraw], rival: Result) -> Result:
    """The result of these draws, unless the rival is surely better."""
    estimate = Estimate.exact(sum(d.chance * d.point.reward for d in draws))
    spend = min(case.budget, float(sum(d.chance * d.point.spend for d in draws)))
    if surely_beats(case, rival, estimate.value):
        return rival

    def no_probes_first(states: States) -> np.ndarray:
        return np.full(len(states), STOP)

    plans = tuple(
        PurePolicy(lambda: no_probes_first, d.chance, mover=partial(moves.mover, d.price, d.budget))
        for d in draws
    )
    if moves.rounding:
        players = [(d.chance, moves.player(d.price, d.budget)) for d in draws]

        def playout(worlds: States) -> tuple[Floats, Floats]:
            profits = [chance * player(worlds) for chance, player in players]
            return np.sum(profits, axis=0), np.zeros(len(worlds))

        estimate = case.net(case.scorer.played(playout), spend)
    chosen_on = f", chosen on {moves.rounding}" if moves.rounding else ""
    detail = f"the best moves along one order of items{chosen_on}"
    return Result(estimate, spend, None, detail, plans, approximate_choice=bool(moves.rounding))
