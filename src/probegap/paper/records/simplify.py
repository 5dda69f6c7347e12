"""Few items, few outcomes and short numbers, at almost no loss of gap.

Short decimals make a record readable, give it exact rational probabilities, and break any find that
leaned on a tolerance.
"""

import copy
from collections.abc import Callable, Iterator
from decimal import Decimal

import numpy as np

from probegap.model.copies import COPIES
from probegap.model.instance import TESTS
from probegap.model.metric import shortest_paths
from probegap.paper.records.genome import Data, distances_of, real_keys
from probegap.problems import PROBLEMS

ALLOWED_LOSS = 1e-4
FINE_DIGITS = 6
METRIC_SCALES = (2, 3, 4, 5, 6, 8, 10, 12, 20, 30, 50, 100, 200, 1000, 10_000)


def _short(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}") if digits else 0.0


def _completed(probs: list[float]) -> list[float]:
    """Let the largest chance absorb whatever keeps the decimals from summing to exactly 1."""
    largest = int(np.argmax(probs))
    others = sum(Decimal(repr(p)) for at, p in enumerate(probs) if at != largest)
    return [*probs[:largest], float(1 - others), *probs[largest + 1 :]]


def _whole_metric(distances: list[list[float]], longest: int) -> list[list[float]]:
    table = np.array(distances)
    return shortest_paths(np.rint(table * longest / (table.max() or 1))).tolist()


def _merged(item: Data, values: list[float]) -> Data:
    """The item at new values, of which some may now be equal."""
    chances: dict[float, float] = {}
    for value, chance in zip(values, item["probs"], strict=True):
        chances[value] = chances.get(value, 0.0) + chance
    return item | {
        "values": list(chances),
        "probs": _completed([_short(p, FINE_DIGITS + 1) for p in chances.values()]),
    }


def _tests_of(data: Data) -> list[Data]:
    return [] if TESTS in PROBLEMS[data["problem"]].keys else data.get(TESTS, [])


def _shorter_likelihoods(data: Data, test: int, row: int, digits: int) -> Data:
    data = copy.deepcopy(data)
    rows = data[TESTS][test]["likelihoods"]
    rows[row] = _completed([round(chance, digits) for chance in rows[row]])
    return data


def _finely_rounded(data: Data) -> Data:
    data = copy.deepcopy(data)
    for item in data["items"]:
        item |= _merged(
            item, [v if distances_of(data) else _short(v, FINE_DIGITS) for v in item["values"]]
        )
        item |= {key: _short(item[key], FINE_DIGITS) for key in real_keys(data["problem"], item)}
    for test in _tests_of(data):
        test["likelihoods"] = [
            _completed([round(p, FINE_DIGITS) for p in row]) for row in test["likelihoods"]
        ]
    if distances_of(data):
        data["distances"] = _whole_metric(data["distances"], 10**FINE_DIGITS)
    return data


def _without_point(data: Data, point: int) -> Data | None:
    """Move its outcomes to the nearest other point."""
    table = np.array(data["distances"])
    kept = np.delete(np.arange(len(table)), point)
    if "sites" in data or not len(kept):
        return None
    heir = int(table[point, kept].argmin())
    items = [
        _merged(item, [heir if v == point else v - (v > point) for v in item["values"]])
        for item in data["items"]
    ]
    return data | {"distances": table[np.ix_(kept, kept)].tolist(), "items": items}


def _fewer_outcomes(item: Data) -> Iterator[Data]:
    for gone in np.argsort(item["probs"]) if len(item["probs"]) > 1 else []:
        values, probs = (item[key][:gone] + item[key][gone + 1 :] for key in ("values", "probs"))
        for heir in range(len(values)):
            inherited = _short(probs[heir] + item["probs"][gone], FINE_DIGITS + 1)
            yield item | {
                "values": values,
                "probs": _completed([*probs[:heir], inherited, *probs[heir + 1 :]]),
            }


def _shorter(item: Data, key: str, at: int | None, digits: int) -> Data:
    if at is None:
        return item | {key: _short(item[key], digits)}
    numbers = [*item[key][:at], _short(item[key][at], digits), *item[key][at + 1 :]]
    return item | {key: _completed(numbers) if key == "probs" else numbers}


def simplified(found: Data, gap_of: Callable[[Data], float], loss: float = ALLOWED_LOSS) -> Data:
    data = _finely_rounded(found)
    bar = gap_of(data) * (1 - loss)
    if bar <= 1:  # With no gap to keep, everything would simplify to zero.
        return data

    def accept(candidate: Data | None) -> bool:
        nonlocal data
        if candidate is not None and candidate != data and gap_of(candidate) >= bar:
            data = candidate
            return True
        return False

    def accept_item(index: int, item: Data) -> bool:
        if _tests_of(data) and len(item["values"]) != len(data["items"][index]["values"]):
            return False  # Its tests have a row for each value.
        valid = min(item["probs"]) > 0 and len(set(item["values"])) == len(item["values"])
        return valid and accept(
            data | {"items": [*data["items"][:index], item, *data["items"][index + 1 :]]}
        )

    for index in reversed(range(len(data["items"]))):
        items = data["items"]
        if COPIES in items[index] and not accept(
            data | {"items": items[:index] + items[index + 1 :]}
        ):
            step = items[index][COPIES] // 2
            while step:
                fewer = data["items"][index][COPIES] - step
                if fewer < 1 or not accept_item(index, data["items"][index] | {COPIES: fewer}):
                    step //= 2
    for index in range(len(data["items"])):
        while any(accept_item(index, item) for item in _fewer_outcomes(data["items"][index])):
            pass
    if distances_of(data):
        for point in reversed(range(len(data["distances"]) * (not _tests_of(data)))):
            accept(_without_point(data, point))
        any(
            accept(data | {"distances": _whole_metric(data["distances"], s)}) for s in METRIC_SCALES
        )
    # Numbers that can become very short go first, before others use up the allowed loss.
    for digits in range(FINE_DIGITS):
        for index, test in enumerate(_tests_of(data)):
            for row in range(len(test["likelihoods"])):
                shorter = _shorter_likelihoods(data, index, row, digits)
                accept(shorter if min(shorter[TESTS][index]["likelihoods"][row]) >= 0 else None)
        for index, item in enumerate(list(data["items"])):
            lists = ["probs"] if distances_of(data) else ["probs", "values"]
            slots: list[tuple[str, int | None]] = [
                (key, None) for key in real_keys(data["problem"], item)
            ]
            slots += [(key, at) for key in lists for at in range(len(item[key]))]
            for key, at in slots:
                accept_item(index, _shorter(data["items"][index], key, at, digits))
    return data
