"""A plug-in problem with keys of its own."""

import numpy as np

import probegap


def read_count(value: object, name: str) -> int:
    """A file gives text, and Python or the command line may give a number."""
    if not str(value).isdigit() or int(str(value)) < 1:
        raise probegap.InputError(f"{name} must be a whole number above 0, not {value}")
    return int(str(value))


@probegap.register_problem
class WeightedTop(probegap.Problem):
    """Keep the `keep` items whose value times their `weight` is largest."""

    name = "weighted_top"
    sense = "max"
    symmetric = True
    keys = {"keep": probegap.Key(read_count, 2)}
    item_keys = {"weight": probegap.Key(read_count, 1)}

    def scores(self, states: np.ndarray) -> np.ndarray:
        return self.known(states) * self.item_array("weight")

    def stop_values(self, states: np.ndarray) -> np.ndarray:
        return np.sort(self.scores(states), axis=1)[:, -self.instance.keys["keep"] :].sum(axis=1)

    def stop_solution(self, state: np.ndarray) -> list[str]:
        return self.named(np.argsort(self.scores(state))[-self.instance.keys["keep"] :])

    def realised(self, solution: list[str], values: np.ndarray) -> float:
        kept = np.isin(self.names, solution)
        return float(values[kept] @ self.item_array("weight")[kept])

    @classmethod
    def random_keys(cls, means: np.ndarray, rng: np.random.Generator) -> tuple[dict, dict]:
        return {"keep": 3}, {"weight": rng.integers(1, 4, len(means)).tolist()}
