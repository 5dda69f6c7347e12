"""A plug-in: a problem, a solver and a generator."""

import numpy as np

import probegap


@probegap.register_problem
class BestTwo(probegap.Problem):
    """Keep the two best items."""

    name = "best_two"
    sense = "max"

    def stop_values(self, states: np.ndarray) -> np.ndarray:
        return np.sort(self.known(states), axis=1)[:, -2:].sum(axis=1)

    def stop_solution(self, state: np.ndarray) -> list[str]:
        return self.named(np.argsort(self.known(state))[-2:])


@probegap.register_solver("widest")
def widest(case: probegap.Case) -> probegap.Result:
    """Probe the items with the widest range, while they fit."""
    chosen, left = [], case.budget
    for item in sorted(case.problem.instance.items, key=lambda item: -np.ptp(item.values)):
        if item.cost <= left:
            chosen.append(item.name)
            left -= item.cost
    return case.probe(chosen)


@probegap.register_generator
def long_shots(problem: str, n: int, odds: float = 4.0) -> dict:
    """Each item is worth 1 on average, at longer odds than the last."""
    chances = [1 / (odds + i) for i in range(n)]
    items = [{"values": [0, 1 / p], "probs": [1 - p, p]} for p in chances]
    return {"problem": problem, "items": items}
