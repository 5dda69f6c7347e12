"""What the registries say about the options of each group. They are slow to import, so wait."""

from typing import Any

from probegap.model.registry import LATER_NAMES

DEFAULT_N = 8


def registered(group: str) -> list[str]:
    from probegap.generators import GENERATORS
    from probegap.problems import PROBLEMS
    from probegap.solvers import SOLVERS

    registries: dict[str, Any] = {"generator": GENERATORS, "problem": PROBLEMS, "solvers": SOLVERS}
    return list(registries[group].entries)


def defaults_of(group: str, name: str) -> dict[str, Any]:
    """A generator's parameters or a problem's keys, with None where there is no default."""
    from probegap.generators.registry import parameters_of
    from probegap.model.keys import REQUIRED
    from probegap.problems import PROBLEMS

    if group == "problem":
        keys = PROBLEMS[name].keys.items()
        return {key: None if spec.default is REQUIRED else spec.default for key, spec in keys}
    return {
        key: None if parameter.default is parameter.empty else parameter.default
        for key, parameter in parameters_of(name).items()
        if key not in ("problem", "seed")  # These two are settings of the whole run.
    }


def parameter_homes() -> dict[str, str]:
    """For each parameter of any generator or problem, the group under which it lives."""
    options = [(group, name) for group in ("problem", "generator") for name in registered(group)]
    # Our later additions must not move a parameter that a plug-in already had.
    options.sort(key=lambda option: option[1] not in LATER_NAMES)
    return {key: group for group, name in options for key in defaults_of(group, name)}


def is_a_plug_ins(key: str) -> bool:
    """Whether a problem or generator that is not ours has a parameter of this name."""
    from probegap.generators import GENERATORS
    from probegap.problems import PROBLEMS

    registries: dict[str, Any] = {"generator": GENERATORS, "problem": PROBLEMS}
    return any(
        key in defaults_of(group, name)
        for group, registry in registries.items()
        for name in registry.entries
        if not registry.is_built_in(name)
    )


def option_without_file(group: str, name: str) -> dict[str, Any]:
    """What a plug-in's file would hold. An unknown name is refused later, with suggestions."""
    if group == "solvers":
        return {"names": [name]}
    defaults = defaults_of(group, name) if name in registered(group) else {}
    plain = {k: v for k, v in defaults.items() if isinstance(v, bool | int | float | str)}
    if group == "generator" and defaults and needs_n(name):
        plain["n"] = DEFAULT_N
    return {"name": name} | {key: value for key, value in plain.items() if key != "name"}


def needs_n(generator: str) -> bool:
    from probegap.generators.registry import parameters_of

    n = parameters_of(generator).get("n")
    return n is not None and n.default is n.empty
