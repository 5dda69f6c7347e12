"""The rows of the table, against the brute force."""

import json
from itertools import pairwise

import pytest

import probegap
from support import SEEDS
from support.awkward import VARIANTS, awkward
from support.brute_force import BruteForce
from support.values import close

LADDER = ["none", "greedy", "best_set", "two_rounds", "rounds_3", "adaptive_hard", "adaptive_soft"]


LADDER += ["bound", "full_information"]


OPTIMAL = ["none", "best_set", "mixed_set", "two_rounds", "rounds_3", "adaptive_hard"]


OPTIMAL += ["adaptive_soft", "full_information"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_rows_match_the_brute_force_and_climb_the_ladder(variant):
    for seed in SEEDS:
        data, budget = awkward(variant, seed)
        brute, instance = BruteForce(data), probegap.from_dict(data)
        solvers = [
            s for s in dict.fromkeys(LADDER + OPTIMAL) if not (brute.joint and "rounds" in s)
        ]
        table = probegap.measure(instance, budget, solvers).set_index("solver")
        assert set(table.status) == {"ok"}, (seed, list(table.detail))
        for solver, row in table.iterrows():
            if solver in OPTIMAL:
                assert row.value == close(brute.value(solver, budget)), (seed, solver)
            if isinstance(row.probes, str):
                assert row.value == close(brute.set_value(json.loads(row.probes))), (seed, solver)
        rungs = [brute.sign * table.value[s] for s in LADDER if s in solvers]
        assert all(low <= high + 1e-9 for low, high in pairwise(rungs)), (seed, rungs)
