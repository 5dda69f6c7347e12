"""A family whose items can be tested, with a dial for the noise."""

from typing import Any

import numpy as np

from probegap.generators import families
from probegap.generators.correlated import BASES
from probegap.generators.registry import register_generator
from probegap.model import limits
from probegap.model.errors import InputError
from probegap.model.keys import flag, non_negative, one_of, whole


@register_generator
def noisy(
    problem: str,
    n: int,
    seed: int = 0,
    noise: float = 0.5,
    copies: int = 3,
    base: str = "uniform",
    hidden: bool = True,
    costs: str = "unit",
) -> dict[str, Any]:
    """The items of the family `base`, each with so many copies of one test at the item's cost.

    A reading names one of the item's outcomes. With chance `noise` that is drawn evenly from all of
    them, and otherwise it is the true one. With `hidden`, only the tests can be probed.
    """
    if (share := non_negative(noise, "noise")) > 1:
        raise InputError(f"noise must be from 0 to 1, not {noise}")
    data = getattr(families, one_of(*BASES)(base, "base"))(problem, n, seed, costs=costs)
    repeats, is_hidden = whole(1, limits.ITEMS)(copies, "copies"), flag(hidden, "hidden")
    tests = []
    for item in data["items"]:
        count = len(item["values"])
        tests.append(
            {"name": f"t{item['name'][1:]}", "of": item["name"], "cost": item["cost"]}
            | {"copies": repeats, "likelihoods": (1 - share) * np.eye(count) + share / count}
        )
        item |= {"hidden": True} if is_hidden else {}
    return {**data, "tests": tests}
