"""Following a plan as a user would."""


def walked(plan, row):
    """Its probes in order, and all that it saw."""
    probes, seen = [], {name: row[name] for name in plan.context}
    while name := plan.next(seen):
        assert name not in probes
        probes.append(name)
        seen |= {column: row[column] for column in plan.signals.get(name, [name])}
    return probes, seen
