"""Tests, added to the brute force by listing every joint world. It imports no probegap."""

import math
import random
from collections import Counter
from itertools import product

from support.brute_force import BruteForce
from support.by_hand import worth
from support.ruled import _Ruled, obeys, with_rules


def worlds_of(data):
    """Each is the position of every item's value and every test's reading, with its chance."""
    items, tests = data["items"], data.get("tests", [])
    owners = [[item["name"] for item in items].index(test["of"]) for test in tests]
    for picks in product(*(range(len(item["values"])) for item in items)):
        prior = math.prod(item["probs"][pick] for item, pick in zip(items, picks, strict=True))
        rows = [test["likelihoods"][picks[of]] for test, of in zip(tests, owners, strict=True)]
        for readings in product(*(range(len(row)) for row in rows)):
            if chance := prior * math.prod(row[r] for row, r in zip(rows, readings, strict=True)):
                yield picks + readings, chance


class NoisyBruteForce(_Ruled, BruteForce):
    def __init__(self, data, price):
        self.plain, self.price, self.worlds = data, price, list(worlds_of(data))
        super().__init__(data | {"items": data["items"] + data["tests"]})

    def given(self, state, chosen):
        chances = Counter()
        for world, chance in self.worlds:
            if all(seen in (None, own) for seen, own in zip(state, world, strict=True)):
                chances[tuple(world[i] for i in chosen)] += chance
        return {picks: chance / chances.total() for picks, chance in chances.items()}

    def outcomes(self, state, chosen):
        for picks, chance in self.given(state, chosen).items():
            yield (
                tuple(dict(zip(chosen, picks, strict=True)).get(i, d) for i, d in enumerate(state)),
                chance,
            )

    def stop(self, state):
        items = []
        for i, item in enumerate(self.plain["items"]):
            law = self.given(state, [i])
            items.append(item | {"probs": [law.get((d,), 0) for d in range(len(item["values"]))]})
        return BruteForce(self.plain | {"items": items}).stop(state[: len(items)])


def played_with_tests(policy, data):
    """The mean objective and spend, over every world. Each path must obey the constraints."""
    probes, value, spend = data["items"] + data["tests"], 0.0, 0.0
    costs, moves = {probe["name"]: probe.get("cost", 1) for probe in probes}, {}
    for world, chance in worlds_of(data):
        truth = {
            p["name"]: p["values"][d] if "values" in p else d
            for p, d in zip(probes, world, strict=True)
        }
        seen = ()
        while True:
            if seen not in moves:
                name = policy.next(dict(seen))
                moves[seen] = name, None if name else policy.decide(dict(seen))
            name, solution = moves[seen]
            if name is None:
                break
            seen += ((name, truth[name]),)
        assert obeys(data | {"items": probes}, list(dict(seen)))
        value += chance * worth(data, solution, truth)
        spend += chance * sum(costs[name] for name, _ in seen)
    return value, spend


def with_tests(data, seed):
    """Two or three tests, among them twins, free ones and some that rule a value out."""
    rng, tests = random.Random(seed), []
    for name in "tuv"[: rng.choice([2, 3])]:
        item, width = rng.choice(data["items"]), rng.choice([2, 2, 3])
        rows = [[rng.choice([0, 1, 2, 9]) for _ in range(width)] for _ in item["values"]]
        rows = [[each / sum(row) for each in row] if any(row) else [1, *row[1:]] for row in rows]
        test = {"of": item["name"], "cost": rng.choice([0, 0.1, 0.5, 0.5, 1]), "likelihoods": rows}
        tests.append((tests[-1] if tests and rng.random() < 0.4 else test) | {"name": name})
    if seed % 2:
        ruled = with_rules(data | {"items": data["items"] + tests}, seed)
        tests = [
            {k: v for k, v in test.items() if k != "hidden"}
            for test in ruled["items"][-len(tests) :]
        ]
        data = ruled | {"items": ruled["items"][: -len(tests)]}
    return data | {"tests": tests}
