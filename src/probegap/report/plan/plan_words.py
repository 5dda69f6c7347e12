"""A validated plan in words, from the form in which it is saved."""

from collections.abc import Iterator

import pandas as pd

from probegap.planning import trees
from probegap.planning.findings import CandidateFigures, SavedPlan
from probegap.report.words import amount, change, interval, listing, number

SCREEN_LINES = 20
CANDIDATES_NOTE = (
    "promised is what each candidate's own model expects, or what it gets on the rows that it was "
    "fitted on. delivered is its mean on held-out rows, and low and high are the 95% interval. The "
    "best of them is a little flattered by being chosen, which the answer above corrects for."
)


def _moves(plan: SavedPlan, chosen: CandidateFigures) -> str:
    if chosen["probes"] is not None:
        return f"probe {listing(chosen['probes'])}" if chosen["probes"] else "probe nothing"
    root = plan["tree"]
    if "probe" not in root:
        return f"place {root['place']} first" if "place" in root else "probe nothing"
    return f"probe {root['probe']} first, and choose each further probe from what you see"


def _adapting(plan: SavedPlan, adaptive: bool, unit: str) -> str:
    value, low, high = plan["adapting"]["value"], plan["adapting"]["low"], plan["adapting"]["high"]
    within = f"Within the hard budget of {plan['budget']:g}"
    if not any(candidate["adaptive"] for candidate in plan["candidates"]):
        return f"{within} at most one probe fits, so there is nothing to adapt."
    if low == high == 0:
        return f"{within}, adapting gains nothing over a fixed set."
    by = interval(value, low, high, unit)
    if low > 0:
        return f"{within}, adapting beats the best fixed set by {by}, which is more than the noise."
    sets = [c for c in plan["candidates"] if c.get("probes")]
    text = f"{within}, adapting does not beat a fixed set by more than the noise: it gains {by}."
    if not adaptive or not sets:
        return text
    top = next(c["value"] for c in plan["candidates"] if c["chosen"])
    best = min(sets, key=lambda candidate: abs(candidate["value"] - top))
    return f"{text} The best set is {listing(best['probes'] or [])}."


def answer(plan: SavedPlan, unit: str) -> Iterator[str]:
    chosen = next(candidate for candidate in plan["candidates"] if candidate["chosen"])
    rows = f"{plan['rows']:,} {'later' if plan['split'] == 'last' else 'held-out'} rows"
    text = (
        f"The plan: {_moves(plan, chosen)}. On new rows, expect "
        f"{interval(plan['value'], plan['low'], plan['high'], unit)}"
    )
    if chosen["probes"] == []:
        yield f"{text}. No way of probing did better on {rows}."
        return
    doubt = " That gain is within the noise." * (plan["gain"]["low"] <= 0)
    yield (
        f"{text}, against {amount(plan['baseline'], unit)} with no probes: "
        f"{change(plan['value'], plan['baseline'])}.{doubt} This was validated on {rows}."
    )
    if "adapting" in plan:
        yield _adapting(plan, chosen["adaptive"], unit)


def candidates(plan: SavedPlan) -> pd.DataFrame:
    table = pd.DataFrame(plan["candidates"]).rename(columns={"value": "delivered"})
    table["chosen"] = table.chosen.map({True: "yes", False: ""})
    table["probes"] = [", ".join(own) if isinstance(own, list) else "" for own in table.probes]
    return table[
        ["model", "chosen", "promised", "delivered", "low", "high", "spend", "probes", "detail"]
    ]


def condition(name: str, branches: list[trees.Node], at: int) -> str:
    """As in "oslo ≤ 21.4". Thresholds keep all their digits, since a value may lie between."""
    branch = branches[at]
    if "near" in branch:
        places = [f"({', '.join(number(axis, 6) for axis in place)})" for place in branch["near"]]
        return f"{name} is nearest to {' or '.join(places)}"
    above = f"{branches[at - 1]['up_to']:.15g}" if at else ""
    if "up_to" not in branch:
        return f"{name} > {above}"
    return f"{above} < " * bool(at) + f"{name} ≤ {branch['up_to']:.15g}"


def tree_lines(node: trees.Node, start: str = "", indent: str = "") -> Iterator[str]:
    """A tree that fits on a screen ends a line with … where it goes on."""
    action = next((key for key in ("probe", "place") if key in node), None)
    if action is None:
        yield f"{indent}{start}stop"
        return
    text, branches = f"{start}{action} {node[action]}", node.get("branches", [])
    if len(branches) == 1:
        yield from tree_lines(branches[0]["then"], f"{text}, then ", indent)
        return
    yield f"{indent}{text}{' …' * (not branches)}"
    for at, branch in enumerate(branches):
        yield from tree_lines(
            branch["then"], f"if {condition(node[action], branches, at)}, ", indent + "  "
        )


def first_moves(plan: SavedPlan, most_lines: int = SCREEN_LINES) -> list[str]:
    """Nothing for a fixed set, whose probes the answer names."""
    if not any(c["chosen"] and c["adaptive"] for c in plan["candidates"]):
        return []
    return list(tree_lines(trees.on_a_screen(plan["tree"], most_lines)))
