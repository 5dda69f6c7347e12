"""The likeliest columns of a long table, for a message that asks for them."""

import re
from collections.abc import Sequence

from probegap.io.tables.classifying.kinds import Kind, Profile
from probegap.io.tables.options import spelled
from probegap.io.tables.words import units, vocabulary

_CLEAREST = frozenset(["name", "label", "host", "command", "item", "url", "endpoint", "benchmark"])


def _own_words(profile: Profile) -> set[str]:
    """A nested field's parents say little about it."""
    return set(vocabulary.words(profile.name.rpartition(".")[2]))


def names_items(profile: Profile) -> bool:
    parts = _own_words(profile)
    others = vocabulary.METRIC_HEADERS | vocabulary.ANNOTATIONS | {"thread", "unit", "type"}
    return bool(parts & vocabulary.NAMERS) and not parts & others


def _label_score(profile: Profile) -> tuple[bool, ...]:
    parts = _own_words(profile)
    return (
        profile.variety > 1,
        not parts & (vocabulary.METRIC_HEADERS | vocabulary.ANNOTATIONS | {"unit"}),
        profile.repeats,
        names_items(profile),
        parts <= _CLEAREST,
        bool(parts & _CLEAREST),
        not parts & vocabulary.TASKS,
        profile.kind is not Kind.SAMPLES,
    )


def best_label(profiles: list[Profile], among: Sequence[int]) -> int:
    return max(among, key=lambda at: _label_score(profiles[at]))


def _labels(profiles: list[Profile], taken: Sequence[int]) -> list[int]:
    free = [at for at, profile in enumerate(profiles) if at not in taken and profile.name]
    return [at for at in free if profiles[at].kind in (Kind.TEXT, Kind.IDS)] or [
        at
        for at in free
        if profiles[at].kind is Kind.SAMPLES and profiles[at].is_whole and profiles[at].repeats
    ]


def item_column(profiles: list[Profile], taken: Sequence[int]) -> str:
    labels = _labels(profiles, taken)
    return profiles[best_label(profiles, labels)].name if labels else "NAME"


def lists_numbers(profile: Profile) -> bool:
    return profile.kind is Kind.LISTS and re.match(r'\[+"?[0-9]', profile.texts[0]) is not None


def _value_score(profile: Profile) -> tuple[bool | int, ...]:
    parts, order = vocabulary.words(profile.name), vocabulary.OUTCOMES
    ranks = [order.index(word) for word in parts if word in order]
    return (
        lists_numbers(profile) and 1 + profile.texts[0].count(","),  # The longest list.
        profile.kind is Kind.SAMPLES,
        profile.variety > 1,
        -min(ranks, default=len(order)),
        parts[-1:] in [("total",), ("close",)] or not {"avg", "mean"}.isdisjoint(parts),
        profile.has_units or units.in_header(profile.name).is_sure,
        not profile.is_whole,
    )


def value_columns(profiles: list[Profile], taken: Sequence[int]) -> list[str]:
    """The likeliest first. Clock durations under the header `time` were taken for dates."""
    free = [p for at, p in enumerate(profiles) if at not in taken and p.name]
    numeric = [p for p in free if p.kind in (Kind.SAMPLES, Kind.LISTS)]
    numeric = [p for p in numeric if p.variety > 1] or numeric or [p for p in free if len(p.values)]
    return [p.name for p in sorted(numeric, key=_value_score, reverse=True)] or ["NAME"]


def long_form(
    profiles: list[Profile], names: list[int], value: int | None, label: int | None = None
) -> str:
    """The options that are still needed, with their alternatives."""
    taken, options, others = [*names, *([] if value is None else [value])], [], []
    if not names:
        labels = _labels(profiles, taken) if label is None else [label, *_labels(profiles, taken)]
        best = best_label(profiles, labels) if labels else None
        options.append(spelled("item_column", "NAME" if best is None else profiles[best].name))
        if best is not None:
            taken.append(best)
            if (second := _second_label(profiles, labels, best)) is not None:
                pair = [profiles[at].name for at in sorted((best, second))]
                others.append(spelled("item_column", pair))
                if not vocabulary.has_word(profiles[best].name, _CLEAREST):
                    options, others = others, options
    if value is None:
        first, *rest = value_columns(profiles, taken)
        options.append(spelled("value_column", first))
        others += [spelled("value_column", name) for name in rest[:1]]
    return " ".join(options) + (f" (or perhaps {', or '.join(others)})" if others else "")


def _second_label(profiles: list[Profile], labels: list[int], best: int) -> int | None:
    """One that divides the items of the first further."""
    first = profiles[best].column.distinct[1][:5_000].tolist()
    for at in labels:
        is_status = profiles[at].name.lower().endswith("status")
        if (
            at != best
            and not is_status
            and all(_label_score(profiles[at])[:3])
            and profiles[at].variety <= 20
        ):
            pairs = set(zip(first, profiles[at].column.distinct[1][:5_000].tolist(), strict=True))
            if len(set(first)) < len(pairs) <= len(first) / 2:
                return at
    return None
