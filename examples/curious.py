"""A plug-in: an adaptive algorithm for any problem."""

import probegap


@probegap.register_solver("curious")
def curious(case: probegap.Case) -> probegap.Result:
    """Probe what gains most for its cost, with a bonus for items that vary widely."""
    items = {item.name: item for item in case.problem.instance.probes}
    bonus = {name: 0.1 * i.probs @ abs(i.values - i.mean) for name, i in items.items()}

    def rule(seen: dict[str, float]) -> str | None:
        gains = case.gains(seen)  # It has only the probes that are still allowed.
        worth = {name: (gains[name] + bonus[name]) / (items[name].cost or 1e-9) for name in gains}
        return max(worth, key=worth.get, default=None)

    return case.follow(rule)
