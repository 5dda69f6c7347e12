"""Numbers, names and solutions as a reader wants them."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

WIDTH = 100


def wrapped(text: str) -> str:
    return textwrap.fill(
        text, WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )


def harmless(text: str) -> str:
    """A name must not be able to send escape codes to the terminal."""
    return "".join(char if char.isprintable() or char == "\n" else " " for char in text)


def number(value: float, digits: int = 5) -> str:
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞"
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e12 else f"{value:.{digits}g}"


def amount(value: float, unit: str) -> str:
    if unit in ("$", "£", "¥", "₹"):
        return unit + number(value) if value >= 0 else f"-{unit}{number(-value)}"
    return number(value) + (unit if unit in ("", "%", "°") else f" {unit}")


def interval(value: float, low: float, high: float, unit: str = "") -> str:
    return amount(value, unit) + ("" if low == high else f" ({number(low)} to {number(high)})")


def under(kind: str, budgeted: bool) -> str:
    return f"under a {kind} budget" if budgeted else "with no budget"


def optimum(solver: str) -> str:
    """The solver's name, with the kind of budget that it keeps if it is an adaptive optimum."""
    kind = solver.removeprefix("adaptive_")
    return f"{solver} ({kind} budget)" if kind in ("hard", "soft") else solver


def in_unit(label: str, unit: str) -> str:
    return f"{label} in {unit}" if unit else label


def change(new: float, old: float) -> str:
    """As in "3.1% higher"."""
    if math.isclose(new, old, rel_tol=1e-11):
        return "the same"
    if min(new, old) < 0:  # A price can do that.
        return f"{number(abs(new - old))} {'higher' if new > old else 'lower'}"
    if old == 0:
        return "up from nothing"
    if not 0.1 < new / old < 10 and new:
        return f"{number(max(new / old, old / new), 3)} times {'higher' if new > old else 'lower'}"
    return f"{number(100 * abs(new / old - 1), 3)}% {'higher' if new > old else 'lower'}"


def listing(names: list[str], most: int = 12) -> str:
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)


def solution_text(solution: Any, coordinates: Sequence[Sequence[float]] = ()) -> str:
    def node(label: Any) -> str:
        if isinstance(label, str):
            return label
        place = coordinates[label] if isinstance(label, int) and label < len(coordinates) else ()
        axes = ", ".join(f"{axis:.9g}" for axis in place)
        return f"point {label}" + f" at [{axes}]" * bool(axes)

    if isinstance(solution, dict) and isinstance(solution.get("assignment"), dict):
        groups = [
            (c, [i for i, own in solution["assignment"].items() if own == c])
            for c in solution["centers"]
        ]
        return "; ".join(
            f"{node(centre)} serves {', '.join(items)}" for centre, items in groups if items
        )
    if isinstance(solution, dict):
        return (
            ", ".join(
                name if share == 1 else f"{share:.4g} of {name}" for name, share in solution.items()
            )
            or "nothing"
        )
    if isinstance(solution, list | tuple) and solution and isinstance(solution[0], list | tuple):
        return " ".join(f"({', '.join(map(node, group))})" for group in solution)
    if isinstance(solution, list | tuple):
        return ", ".join(map(str, solution)) or "nothing"
    return "nothing" if solution is None else str(solution)
