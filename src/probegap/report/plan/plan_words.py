"""A validated plan in words, from the form in which it is saved."""

from collections.abc import Iterator
from typing import Any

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


_WAYS = {
    "no probes": "No probes",
    "context alone": "No probes, but going by the context",
    "independent set": "Fixed probes, as if items were unrelated",
    "independent policy": "One at a time, as if items were unrelated",
    "joint set": "Fixed probes",
    "informative set": "Fixed probes that tell about the rest",
    "joint policy": "One at a time",
    "forest set": "Fixed probes, going by the features",
    "forest policy": "One at a time, going by the features",
}
_BELIEFS = {
    "regression": " (guessing by a linear fit)",
    "neighbours": " (guessing from similar rows)",
    "local": " (guessing by a fit to similar rows)",
    "informative": ", each for what it tells",
}


def in_words(model: str) -> str:
    way, _, belief = model.partition(", ")
    return _WAYS[way] + _BELIEFS.get(belief, "")


def _terms(plan: SavedPlan) -> str:
    if plan["budget"] is None:
        return f"At a price of {plan.get('price', 0):g}" if plan.get("price") else "With no budget"
    return f"Within the hard budget of {plan['budget']:g}"


def _features(plan: SavedPlan) -> dict[str, Any]:
    return plan["samples"].get("features") or {"signals": {}, "context": []}


def _moves(plan: SavedPlan, chosen: CandidateFigures) -> str:
    context = listing(_features(plan)["context"]) if "purchases" in plan else ""
    if chosen["probes"] is not None:
        probes = f"probe {listing(chosen['probes']) or 'nothing'}"
        return (
            f"{probes}, and go by {context}{' too' * bool(chosen['probes'])}" if context else probes
        )
    root = plan["tree"]
    if "purchases" in plan and "probe" not in root:
        return (
            f"choose each probe from {context} and from what you see"
            if context
            else ("choose each probe from what you see")
        )
    if "probe" not in root:
        return f"place {root['place']} first" if "place" in root else "probe nothing"
    return f"probe {root['probe']} first, and choose each further probe from what you see"


def _adapting(plan: SavedPlan, adapts: bool, unit: str) -> str:
    value, low, high = plan["adapting"]["value"], plan["adapting"]["low"], plan["adapting"]["high"]
    within = _terms(plan)
    if not any(candidate["adaptive"] for candidate in plan["candidates"]):
        return "At most one probe can be made, so there is nothing to adapt."
    if low == high == 0:
        return f"{within}, adapting gains nothing over a fixed set."
    by = interval(value, low, high, unit)
    if low > 0:
        return f"{within}, adapting beats the best fixed set by {by}, which is more than the noise."
    sets = [c for c in plan["candidates"] if c.get("probes")]
    text = f"{within}, adapting does not beat a fixed set by more than the noise: it gains {by}."
    if not adapts or not sets:
        return text
    top = next(c["value"] for c in plan["candidates"] if c["chosen"])
    best = min(sets, key=lambda candidate: abs(candidate["value"] - top))
    return f"{text} The best set is {listing(best['probes'] or [])}."


def _bought(node: trees.Node) -> Iterator[str]:
    yield from node.get("buy", ())
    for way in node.keys() & {"then", "yes", "no"}:
        yield from _bought(node[way])


def _spending(plan: SavedPlan, chosen: CandidateFigures, unit: str) -> Iterator[str]:
    if (price := plan.get("price")) and chosen["spend"]:
        charged = f", for which it is charged {amount(price * chosen['spend'], unit)}"
        yield f"Its probes cost {number(chosen['spend'])} on average{charged * (price != 1)}."
    bought = set(_bought(plan.get("purchases", {})))
    if unused := [name for name in _features(plan)["signals"] if name not in bought]:
        yield f"It never buys {listing(unused)}."
    alone = [c for c in plan["candidates"] if c["model"] == "context alone" and "value" in c]
    if alone and chosen["probes"] != []:
        yield f"The context alone gives {amount(alone[0]['value'], unit)}."


def _percentiles(plan: SavedPlan, sense: str, unit: str, alone: bool) -> str:
    """The bad end is the low one where higher is better."""
    names = {1: "the median is", 0: "the 5th percentile", 2: "the 95th percentile"}
    names = {at: name for at, name in names.items() if at or sense == "max"}
    own, without = (
        [amount(plan["percentiles"][whose][at], unit) for at in names]
        for whose in ("plan", "baseline")
    )
    said = listing([f"{name} {value}" for name, value in zip(names.values(), own, strict=True)])
    return f"On those rows {said}" + (
        "." if alone else f", against {listing(without)} with no probes."
    )


def answer(plan: SavedPlan, sense: str, unit: str) -> Iterator[str]:
    chosen = next(candidate for candidate in plan["candidates"] if candidate["chosen"])
    rows = f"{plan['rows']:,} {'later' if plan['split'] == 'last' else 'held-out'} rows"
    is_blind = chosen["probes"] == [] and "purchases" not in plan
    net = ", net of the price" * bool(plan.get("price") and chosen["spend"])
    text = (
        f"The plan: {_moves(plan, chosen)}. On new rows, expect "
        f"{interval(plan['value'], plan['low'], plan['high'], unit)}{net}"
    )
    if is_blind:
        yield f"{text}. No other way did better on {rows}."
    else:
        doubt = " That gain is within the noise." * (plan["gain"]["low"] <= 0)
        without = "with no probes" + " and no context" * bool(_features(plan)["context"])
        yield (
            f"{text}, against {amount(plan['baseline'], unit)} {without}: "
            f"{change(plan['value'], plan['baseline'])}.{doubt} This was validated on {rows}."
        )
    if "percentiles" in plan:
        yield _percentiles(plan, sense, unit, is_blind)
    if spending := list(_spending(plan, chosen, unit)):
        yield " ".join(spending)
    if "adapting" in plan and chosen["probes"] != []:
        yield _adapting(plan, chosen["probes"] is None, unit)


def candidates(plan: SavedPlan) -> pd.DataFrame:
    table = pd.DataFrame(plan["candidates"]).rename(columns={"value": "delivered"})
    table["way to plan"] = table.model.map(in_words)
    table["chosen"] = table.chosen.map({True: "yes", False: ""})
    table["probes"] = [", ".join(own) if isinstance(own, list) else "" for own in table.probes]
    figures = ["promised", "delivered", "low", "high", "spend"]
    return table[["way to plan", "chosen", *figures, "probes", "model", "detail"]]


def condition(name: str, branches: list[trees.Node], at: int) -> str:
    """As in "oslo ≤ 21.4". Thresholds keep all their digits, since a value may lie between."""
    branch = branches[at]
    if "near" in branch:
        places = [f"({', '.join(number(axis, 6) for axis in place)})" for place in branch["near"]]
        return f"{name} is nearest to {' or '.join(places)}"
    if "is" in branches[0]:
        level = branches[0]["is"]
        return f"{name} is {'not ' * at}{'missing' if level is None else level}"
    above = f"{branches[at - 1]['up_to']:.15g}" if at else ""
    if "up_to" not in branch:
        return f"{name} > {above}"
    return f"{above} < " * bool(at) + f"{name} ≤ {branch['up_to']:.15g}"


def tree_lines(node: trees.Node, start: str = "", indent: str = "") -> Iterator[str]:
    """A tree that fits on a screen ends a line with … where it goes on."""
    action = next((key for key in ("probe", "place", "by") if key in node), None)
    if action is None:
        yield f"{indent}{start}{'choose among the items …' if node.get('folded') else 'stop'}"
        return
    branches = node.get("branches", [])
    text = (
        start.removesuffix(" then ").rstrip(", ")
        if action == "by"
        else f"{start}{action} {node[action]}"
    )
    if len(branches) == 1:
        yield from tree_lines(branches[0]["then"], f"{text}, then ", indent)
        return
    if text:
        yield f"{indent}{text}{' …' * (not branches)}"
    for at, branch in enumerate(branches):
        opening = f"if {condition(node[action], branches, at)}, "
        yield from tree_lines(branch["then"], opening, indent + "  " * bool(text))


def first_moves(plan: SavedPlan, most_lines: int = SCREEN_LINES) -> list[str]:
    """Nothing for a fixed set, whose probes the answer names."""
    is_set = any(c["chosen"] and c["probes"] is not None for c in plan["candidates"])
    if is_set or plan["tree"] == {"folded": True}:
        return []
    return list(tree_lines(trees.on_a_screen(plan["tree"], most_lines)))
