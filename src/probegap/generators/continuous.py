"""A family whose items have continuous laws."""

from typing import Any

from probegap.generators.families import assembled
from probegap.generators.registry import register_generator
from probegap.model.errors import InputError
from probegap.model.keys import one_of, positive, whole
from probegap.model.laws import DEFAULT_SUPPORT, LARGEST_SUPPORT, read_law
from probegap.model.seeds import stream
from probegap.problems import PROBLEMS


@register_generator
def continuous(
    problem: str,
    n: int,
    seed: int = 0,
    costs: str = "unit",
    support: int = DEFAULT_SUPPORT,
    tail: float = 1.5,
    family: str = "lognormal",
) -> dict[str, Any]:
    """Laws of one family, with scales from 5 to 15. A uniform law starts somewhere below 5.

    As in `heavy_tailed`, `tail` is Pareto's index, or 1 / σ of a lognormal law: lower is heavier.
    """
    kind, index, rng = PROBLEMS[problem], positive(tail, "tail"), stream(seed, "continuous", n)
    if kind.on_points:
        raise InputError(f"a value of {kind.name} is a point, which has no law; use clustered")
    scales, starts = rng.uniform(5, 15, n).round(2).tolist(), rng.uniform(0, 5, n).round(2).tolist()
    shapes: dict[str, dict[str, Any]] = {
        "lognormal": {"name": "lognorm", "s": 1 / index},
        "pareto": {"name": "pareto", "b": index},
        "exponential": {"name": "expon"},
        "uniform": {"name": "uniform"},
    }
    shape = shapes[one_of(*shapes)(family, "family")]
    laws = [
        shape | ({"loc": start} if shape["name"] == "uniform" else {}) | {"scale": scale}
        for scale, start in zip(scales, starts, strict=True)
    ]
    # The problem's keys follow the means, which one bin has whatever the support is.
    means = [float(read_law(law, 1, kind.sense).means[0].round(6)) for law in laws]
    data = assembled(kind, [{"law": law} for law in laws], means, seed, costs)
    return {"support": whole(1, LARGEST_SUPPORT)(support, "support"), **data}
