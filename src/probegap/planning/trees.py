"""Decision trees with thresholds, in which neighbouring values that lead on alike share a branch.

A node is `{"stop": true}`, or has `probe` (or `place`) and either `branches` or `"folded": true`.
A branch has `then`, and `up_to` unless it takes all higher values. On locations it has `near`
instead: the places to which the value is nearer than to those of the other branches.

Where features steer a plan, a node may have `by`, a feature's name, in the place of `probe`. Its
first branch has `up_to` or `is`. A node with only `folded` goes on to probe items.
"""

from typing import TYPE_CHECKING, Any

from probegap.engine.outcomes import STOP
from probegap.runtime import clock

if TYPE_CHECKING:  # A report shows trees without loading the expansion.
    from probegap.planning.fitted import Seen
    from probegap.planning.strategy import Strategy

Node = dict[str, Any]
DEEPEST = 40


def _joined(branches: list[Node]) -> list[Node]:
    kept: list[Node] = []
    for branch in branches:
        if "near" in branch:
            if same := next((b for b in kept if b["then"] == branch["then"]), None):
                same["near"] = same["near"] + branch["near"]
                continue
        elif kept and kept[-1]["then"] == branch["then"]:
            kept.pop()
        kept.append(dict(branch))
    return kept


def _move(node: Node) -> Node:
    return {key: node[key] for key in ("probe", "place", "by") if key in node}


def cut(node: Node, depth: int) -> Node:
    """The first `depth` moves. What differs only after them is joined."""
    if "branches" not in node:
        return node
    if "by" in node:  # A test is no move.
        ways = [b | {"then": cut(b["then"], depth)} for b in node["branches"]]
        return ways[0]["then"] if ways[0]["then"] == ways[1]["then"] else node | {"branches": ways}
    if depth == 1:
        ends = len(node["branches"]) == 1 and node["branches"][0]["then"].keys() <= {
            "stop",
            "decide",
        }
        return node if ends else _move(node) | {"folded": True}
    branches = [b | {"then": cut(b["then"], depth - 1)} for b in node["branches"]]
    return _move(node) | {"branches": _joined(branches)}


def lines(node: Node) -> int:
    """A move that leads on in only one way shares its line with the next."""
    branches = node.get("branches", [])
    return sum(lines(branch["then"]) for branch in branches) + (len(branches) != 1)


def on_a_screen(node: Node, most_lines: int) -> Node:
    """As many moves as fit, but at least two."""
    found = cut(node, 2)
    for depth in range(3, DEEPEST + 1):
        if (deeper := cut(node, depth)) == found or lines(deeper) > most_lines:
            break
        found = deeper
    return found


def from_values(node: Node) -> Node:
    """From the form of `Policy.tree`, which has a branch for every value."""
    if "branches" not in node:
        return node
    branches = [
        ({"near": [b["at"]]} if "at" in b else {"up_to": b["value"]})
        | {"then": from_values(b["then"])}
        for b in node["branches"]
    ]
    branches[-1].pop("up_to", None)
    return _move(node) | {"branches": _joined(branches)}


def of_purchases(node: Node, depth: int = DEEPEST) -> Node:
    if "items" in node:
        return {"folded": True} if node["items"] else {"stop": True}
    if "by" in node:
        test = {key: node[key] for key in ("up_to", "is") if key in node}
        yes, no = (of_purchases(node[way], depth) for way in ("yes", "no"))
        return {"by": node["by"], "branches": [test | {"then": yes}, {"then": no}]}
    first, *rest = node["buy"]
    if depth == 1:
        return {"probe": first, "folded": True}
    then = of_purchases(node | {"buy": rest} if rest else node["then"], depth - 1)
    return {"probe": first, "branches": [{"then": then}]}


def of_strategy(strategy: "Strategy", max_nodes: int) -> Node:
    """As many whole levels as can be had by looking at `max_nodes` states."""
    if strategy.purchases:
        return of_purchases(strategy.purchases)
    fitted, names = strategy.fitted, strategy.fitted.problem.names

    def ways(item: int) -> list[tuple[Node, Any]]:
        if fitted.problem.on_points:
            instance = fitted.problem.instance
            points = instance.items[item].values.astype(int).tolist()
            return [({"near": [instance.coordinates[point]]}, point) for point in points]
        tops = [{"up_to": top} for top in fitted.levels(item).thresholds.tolist()]
        return list(zip([*tops, {}], fitted.levels(item).typical.tolist(), strict=True))

    root: Node = {}
    level: list[tuple[Node, Seen]] = [(root, {})]
    for depth in range(1, DEEPEST + 1):
        growing = []
        for node, seen in level:
            clock.current().check()
            if (item := strategy.next(seen)) == STOP:
                node["stop"] = True
                continue
            node |= {"probe": names[item], "folded": True}
            if not fitted.allowed({**seen, item: None}).any():
                node["branches"] = [{"then": {"stop": node.pop("folded")}}]
            else:
                own = ways(item)
                growing.append(
                    (node, seen, item, own if strategy.probes is None else [({}, own[0][1])])
                )
        max_nodes -= len(level)
        if depth == DEEPEST or not 0 < sum(len(own) for *_, own in growing) <= max_nodes:
            break
        level = []
        for node, seen, item, own in growing:
            del node["folded"]
            node["branches"] = [branch | {"then": {}} for branch, _ in own]
            level += [
                (b["then"], {**seen, item: v})
                for b, (_, v) in zip(node["branches"], own, strict=True)
            ]
    return cut(root, DEEPEST + 1)


def follow(root: Node, seen: dict[str, Any]) -> Node | None:
    """The node that these numbers lead to, or None if they leave the part that is written out."""
    node, waiting = root, dict(seen)
    while node.get("probe") in waiting and "branches" in node:
        value = waiting.pop(node["probe"])
        if value is None or any("near" in branch for branch in node["branches"]):
            return None
        node = next(b for b in node["branches"] if "up_to" not in b or value <= b["up_to"])["then"]
    return None if waiting else node
