"""Small seeded instances, full of ties, zeros, twins, free probes and certain items."""

import random

VARIANTS = {
    "max_element": {},
    "max_element/probed": {"selection": "probed"},
    "min_element": {},
    "knapsack": {},
    "knapsack/probed": {"selection": "probed"},
    "knapsack/fractional": {"fractional": True},
    "knapsack/both": {"selection": "probed", "fractional": True},
    "knapsack_sizes": {},
    "knapsack_sizes/probed": {"selection": "probed"},
    "knapsack_sizes/both": {"selection": "probed", "fractional": True},
    "completion_time": {},
    "makespan": {},
    "covering": {},
    "k_median": {},
    "k_median/any": {"centers": "any"},
    "k_median/items": {"centers": "any", "sites": []},
    "spanning_tree": {},
    "steiner_tree": {},
    "tsp": {},
    "shortest_path": {},
    "shortest_path/directed": {"directed": True},
}
METRIC = ("k_median", "spanning_tree", "steiner_tree", "tsp")


def _with_a_route(items, rng):
    """The first edges lead to the destination. The rest may be loops, twins or dead ends."""
    last = rng.randint(1, min(2, len(items)))
    ends = [(at, at + 1) for at in range(last)]
    ends += [rng.choice([(0, last), (0, 1), rng.choices(range(3), k=2)]) for _ in items[last:]]
    edges = [item | {"start": a, "end": b} for item, (a, b) in zip(items, ends, strict=True)]
    return {"origin": 0, "destination": last, "items": edges}


def awkward(variant, seed, n=None, true_metric=False):
    """An instance in file form, and a budget."""
    rng, problem = random.Random(f"{variant} {seed}"), variant.split("/")[0]
    n = n or rng.choice([1, 2, 3, 4, 4, 4, 4])
    data, pool = {"problem": problem}, [0, 0.1, 0.2, 1, 2, 3, 4.5, 7, 12, 40]
    if problem in METRIC:
        pool = range(4)
        if rng.random() < 0.3 and not true_metric:
            upper = [[rng.choice([0, 1, 2, 5, 9]) for _ in pool] for _ in pool]
            data["distances"] = [
                [upper[min(a, b)][max(a, b)] * (a != b) for b in pool] for a in pool
            ]
        else:
            data["points"] = [[rng.randint(0, 6), rng.randint(0, 6)] for _ in pool]
    if problem in ("k_median", "steiner_tree") and rng.random() < 0.5:
        data["sites"] = sorted(rng.sample(pool, rng.randint(1, 3)))
    data |= {
        "knapsack": {"capacity": rng.choice([0, 0.3, 3, 4, 5.5])},
        "knapsack_sizes": {"capacity": rng.choice([0, 0.3, 5, 8, 12.5])},
        "makespan": {"machines": rng.choice([1, 2, 2, 3, 3])},
        "k_median": {"k": rng.randint(1, 3)},
    }.get(problem, {})
    costs = rng.choice([[1], [1], [1, 1.5, 2], [0, 1, 3], [0.1, 0.2, 0.7]])
    items = []
    for _ in range(n):
        values = rng.sample(pool, rng.choice([1, 2, 2, 2, 2, 3, 3]))
        shares = [rng.choice([1, 1, 2, 5, 40]) for _ in values]
        item = {
            "cost": rng.choice(costs),
            "values": values,
            "probs": [s / sum(shares) for s in shares],
        }
        item |= {
            "knapsack": {"size": rng.choice([0, 0.1, 0.2, 1, 2, 3, 6])},
            "knapsack_sizes": {"profit": rng.choice([0, 1, 2, 3.5, 9])},
            "completion_time": {"weight": rng.choice([0, 1, 1, 2, 3.5])},
            "covering": {"covers": rng.sample(range(4), rng.randint(0, 3))},
        }.get(problem, {})
        items.append(rng.choice(items) if items and rng.random() < 0.25 else item)
    data["items"] = [{**item, "name": "abcdefghijklmnop"[i]} for i, item in enumerate(items)]
    if problem == "shortest_path":
        data |= _with_a_route(data["items"], rng)
    budget = rng.choice([0.3, 0.9] if costs[0] == 0.1 else [0, 0.5, 1, 1.5, 2, 2, 2, 3, 3, 20])
    return data | VARIANTS[variant], budget
