"""Examples from neighbouring fields with their known values, which `task=known` reproduces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from probegap.io.instances import load
from probegap.measuring.measure import measure
from probegap.measuring.policy import policy

TIME_LIMIT, ROUNDING = 600.0, 1e-9
_UNCHECKED = "The source was not checked."
_HAY = "After Hay, Russell, Tolpin and Shimony, Selecting computations, 2012; from memory."
_NO_INDEX = ((0, 1.05, "U1"), (0.5, 1.075, None), (1, 1.2, "U2"), (1.5, 1.5, None))


@dataclass(frozen=True)
class Example:
    name: str  # Its file's, too.
    title: str
    known: dict[str, float]  # By solver. The first is the example's headline.
    source: str
    price: float | None = 1.0
    budget: float | None = None
    tolerance: float = ROUNDING  # Larger where the known value has few digits.
    first_probe: str | None = None  # Where that is the point of the example.


EXAMPLES = (
    Example(
        "two_technologies", "Two technologies", {"adaptive_hard": 78, "best_set": 75},
        "After Weitzman, Optimal search for the best alternative, 1979. He discounts, so these "
        f"values are not his. {_UNCHECKED}", first_probe="omega",
    ),
    Example(
        "optional_inspection", "Optional inspection, N = 100",
        {"adaptive_hard": 5 / 4 - 1 / 400, "best_set": 1},
        "After Beyhaghi and Kleinberg, arXiv 1905.01428, whose abstract is reported to give the "
        f"ratio 4/5. The instance is from memory. {_UNCHECKED}",
    ),
    *(
        Example(
            f"no_index_{sure}", f"No index policy, λ = {sure}", {"adaptive_hard": value},
            f"{_HAY} {_UNCHECKED}", price=0.2, first_probe=first,
        )
        for sure, value, first in _NO_INDEX
    ),
    Example(
        "wildcatter", "The oil wildcatter",
        {"adaptive_hard": 22.5, "none": 20, "full_information": 55},
        "A textbook case. pyAgrum gives the same value.",
    ),
    Example(
        "used_car", "The used car", {"adaptive_hard": 31, "none": 28},
        "docs/src/examples/used-car-buyer.md of gamma-opt/DecisionProgramming.jl, which follows "
        "Howard, The used car buyer, 1977.",
    ),
    Example(
        "tree", "Planning in a tree", {"adaptive_hard": -39.9653},
        "After the Mouselab task, with the rewards of RationalityEnhancementGroup/mouselab-mdp-"
        f"tools. Its published 39.97 is from memory. {_UNCHECKED}", tolerance=5e-5,
    ),
    Example(
        "placing", "Placing in a fixed order", {"adaptive_hard": 7 / 4, "fixed_order": 3 / 2},
        f"After Dean, Goemans and Vondrák, 2004; from memory. {_UNCHECKED}", None, 0.0,
    ),
)  # fmt: skip


def ledger_rows(example: Example, folder: Path) -> Sequence[dict[str, Any]]:
    """One for each known value. A best set has its own column, so it needs no row."""
    instance, terms = load(folder / f"{example.name}.yaml"), (example.budget, example.price)
    names = list(dict.fromkeys([*example.known, "best_set"]))
    table = measure(instance, terms[0], names, price=terms[1], time_limit=TIME_LIMIT)
    table = table.set_index("solver")
    first = example.first_probe and policy(instance, terms[0], price=terms[1]).next()
    agree = {
        name: math.isclose(table.value[name], known, rel_tol=0, abs_tol=example.tolerance)
        for name, known in example.known.items()
    }
    is_right = agree.get("best_set", True) and first == example.first_probe
    return [
        {
            "example": example.title,
            "solver": name,
            "known": float(example.known[name]),
            "ours": table.value[name],
            "best_set": table.value["best_set"],
            "first_probe": first or "",
            "verdict": "matches"
            if agree[name] and is_right
            else "differs"
            if table.status[name] == "ok"
            else table.detail[name],
            "file": f"{example.name}.yaml",
            "price": example.price,
            "budget": example.budget,
            "source": example.source,
        }
        for name in example.known
        if name != "best_set"
    ]
