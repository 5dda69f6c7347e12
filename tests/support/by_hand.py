"""What a solution turns out to be worth, from the file form alone. It imports no probegap."""

import math
from itertools import accumulate, product

from support.ruled import obeys

SLACK = 1 + 1e-12


def _shares(solution):
    if isinstance(solution, dict):
        return solution
    return dict.fromkeys(solution if isinstance(solution, list) else filter(None, [solution]), 1)


def worth(data, solution, truth):
    """`truth` has every item's value by name."""
    items, problem = {item["name"]: item for item in data["items"]}, data["problem"]

    def length(links):
        ends = [[truth[end] if isinstance(end, str) else end for end in link] for link in links]
        matrix, points = data.get("distances"), data.get("points")
        return sum(matrix[a][b] if matrix else math.dist(points[a], points[b]) for a, b in ends)

    def total(amounts):
        return sum(share * amounts[name] for name, share in _shares(solution).items())

    def key(name):
        return {own: item[name] for own, item in items.items()}

    if problem == "knapsack_sizes" and data.get("selection") != "probed":
        ends = zip(solution, accumulate(truth[name] for name in solution), strict=True)
        return sum(items[name]["profit"] for name, end in ends if end <= data["capacity"] * SLACK)
    if problem == "knapsack_sizes":
        assert total(truth) <= data["capacity"] * SLACK**2
        return total(key("profit"))
    if problem == "knapsack":
        assert total(key("size")) <= data["capacity"] * SLACK**2
    if problem == "covering":
        covers = key("covers")
        for element in {element for own in covers.values() for element in own}:
            assert total({name: element in own for name, own in covers.items()}) >= 1 - 1e-9
    if problem == "shortest_path":
        node = data["origin"]
        for start, end in ((items[name]["start"], items[name]["end"]) for name in solution):
            assert node == start or (node == end and not data.get("directed"))
            node = end if node == start else start
        assert node == data["destination"]
    if problem in ("max_element", "min_element", "knapsack", "covering", "shortest_path"):
        return total(truth)
    if problem == "completion_time":
        assert sorted(solution) == sorted(items)
        ends = zip(solution, accumulate(truth[name] for name in solution), strict=True)
        return sum(items[name].get("weight", 1) * end for name, end in ends)
    if problem == "makespan":
        assert sorted(name for jobs in solution for name in jobs) == sorted(items)
        return max(sum(truth[name] for name in jobs) for jobs in solution)
    if problem == "k_median":
        assert sorted(solution["assignment"]) == sorted(items)
        return length(solution["assignment"].items())
    if problem == "tsp":
        assert sorted(solution) == sorted(items)
        return length(zip(solution, [*solution[1:], solution[0]], strict=True))
    return length(solution)


def played(policy, data):
    """The mean objective and spend, over every world. Each path must obey the constraints."""
    items, value, spend = data["items"], 0.0, 0.0
    costs = {item["name"]: item.get("cost", 1) for item in items}
    for world in product(*(zip(item["values"], item["probs"], strict=True) for item in items)):
        truth, history = dict(zip(costs, (outcome for outcome, _ in world), strict=True)), []
        while move := policy.step(history):
            history.append((*move, truth[move[1]]))
        seen = {name: shown for action, name, shown in history if action == "probe"}
        assert obeys(data, list(seen)), history
        if data["problem"] == "knapsack_sizes" and data.get("selection") != "probed":
            solution = [name for action, name, _ in history if action == "place"]
        else:
            solution = policy.decide(seen)
        chance = math.prod(chance for _, chance in world)
        value += chance * worth(data, solution, truth)
        spend += chance * sum(costs[name] for name in seen)
    return value, spend
