"""Every way to solve a second stage, against the brute force."""

import numpy as np
import pytest

import probegap
from probegap.problems import problem_of
from support import SEEDS
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce
from support.values import close


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_second_stage_agrees_and_no_approximation_beats_it(variant):
    for seed in SEEDS:
        data, _ = awkward(variant, seed, n=5)
        problem = problem_of(probegap.from_dict(data))
        brute, counts = BruteForce(problem.instance.to_dict()), problem.outcomes.counts
        state = np.random.default_rng(seed).integers(0, counts + seed % 2).astype(np.int32)
        best = brute.stop(tuple(None if d == c else d for d, c in zip(state, counts, strict=True)))
        for stage in problem.second_stages(state != counts):
            drawn = np.flatnonzero(stage.drawn(state != counts) & (state == counts))
            reward = problem.sign * sum(
                stage.values(np.where(state == counts, worlds, state)) @ chances
                for worlds, chances in problem.outcomes.worlds(drawn)
            )
            assert reward <= best + 1e-9 if stage.approximation else reward == close(best), seed
            if not problem.interleaved:
                solution, hidden = stage.solution(state), np.flatnonzero(state == counts)
                earned = sum(
                    chance
                    * problem.realised(
                        solution, problem.known(np.where(state == counts, world, state))
                    )
                    for worlds, chances in problem.outcomes.worlds(hidden)
                    for world, chance in zip(worlds, chances, strict=True)
                )
                assert problem.sign * earned == close(reward), (seed, stage.approximation)


def test_pooling_risky_jobs_beats_longest_first_and_never_hurts_known_ones():
    problem = problem_of(probegap.generate("bernoulli", problem="makespan", n=26, seed=2))
    draws = np.random.default_rng(0).random((3000, problem.n))
    worlds = (draws < problem.outcomes.probs[:, 1]).astype(np.int32)
    pooled, longest = (s.values(worlds) for s in problem.second_stages(np.ones(26, bool))[-2:])
    assert (pooled <= longest + 1e-9).all() and pooled.mean() < longest.mean()
    blind = np.tile(problem.outcomes.unprobed(), (len(worlds), 1))
    pooled, longest = (
        s.played(blind, worlds) for s in problem.second_stages(np.zeros(26, bool))[-2:]
    )
    assert pooled.mean() < longest.mean()
