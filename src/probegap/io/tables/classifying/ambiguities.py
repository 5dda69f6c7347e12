"""Tables that could be read as wide, but probably mean something else."""

import re
from itertools import pairwise

import numpy as np

from probegap.io.tables.classifying import suggestions
from probegap.io.tables.classifying.kinds import Kind, Profile, apart
from probegap.io.tables.options import spelled
from probegap.io.tables.shaping import summaries
from probegap.io.tables.table import some
from probegap.io.tables.words import units, vocabulary
from probegap.model.errors import InputError, shown


def is_occasion_header(name: str) -> bool:
    is_stamp = re.fullmatch(r"[1-4][0-9]{9}(000)?|[0-9]{8}|4[0-9]{4}", name) is not None
    return is_stamp or vocabulary.is_occasion(name)


def _holds_occasions(profile: Profile) -> bool:
    parts = set(vocabulary.words(profile.name))
    is_named = bool(parts) and parts <= vocabulary.COUNTERS - {"index"}
    return is_named or all(map(vocabulary.is_occasion, profile.texts[:20] or [""]))


def _is_series(names: list[str]) -> bool:
    """One stem with numbers that count up, as in t1, t2, t3."""
    parts = [re.fullmatch(r"(\D*)([0-9]{1,9})(\D*)", name) for name in names]
    found = [part for part in parts if part]
    if len(found) < len(names) or len({(part[1], part[3]) for part in found}) != 1:
        return False
    return all(int(b[2]) - int(a[2]) == 1 for a, b in pairwise(found))


def _differ_only_in_digits(names: list[str]) -> bool:
    return len({re.sub("[0-9]+", "0", name) for name in names}) == 1


def _numbers_the_rows(profiles: list[Profile], numeric: list[int]) -> bool:
    """Whether the first column holds ids, by its header or by how it differs from the runs."""
    first, runs = profiles[0], [profiles[at] for at in numeric[:50] if at]
    if not first.is_whole:
        return False
    if _is_id_header(first):
        return True
    if 0 not in numeric or not runs or re.search("[0-9]", first.name):
        return False
    is_unlike = len(numeric) > len(first.values) or all(apart(first, run, 2) for run in runs)
    return is_unlike and all(is_occasion_header(run.name) for run in runs)


def refuse_items_in_rows(profiles: list[Profile], numeric: list[int], label: int | None) -> None:
    names = [profiles[at].name for at in numeric]
    names = [
        n for n in names if not summaries.named_by(n) and n.casefold() not in vocabulary.ITEM_KEYS
    ]
    if label is None:
        labels = [
            at
            for at, profile in enumerate(profiles)
            if (profile.kind is Kind.TEXT and not _holds_occasions(profile))
            or (at == 0 and _numbers_the_rows(profiles, numeric))
        ]
        labels = [at for at in labels if profiles[at].variety > 1]
        if not labels:
            return
        label = suggestions.best_label(profiles, labels)
    own = profiles[label]
    names = [name for name in names if name != own.name]
    is_namer, is_unique = suggestions.names_items(own), not own.repeats
    if len(names) < 2 or (is_namer and any(map(suggestions.lists_numbers, profiles))):
        return
    occasions = [name for name in names if is_occasion_header(name)]
    stem = re.sub(r"[0-9]", "", names[0]).strip(" _-#").casefold()
    is_wider = is_unique and len(names) > own.variety
    names_items = stem in vocabulary.NAMERS or (
        bool(stem) and vocabulary.has_word(own.name, vocabulary.TASKS)
    )
    is_series = _is_series(names) or (is_wider and _differ_only_in_digits(names))
    is_series = is_series and not names_items and (is_unique or not stem)
    is_series = is_series and (is_namer or is_wider or (is_unique and not stem))
    is_flat = is_wider and len(names) >= max(8, 3 * own.variety) and not names_items
    if is_series or is_flat or (len(occasions) > len(names) / 2 and (is_unique or is_namer)):
        raise InputError(
            f"each row seems to be an item, with {some(occasions or names, 3)} as its samples; "
            "if so, set items_in=rows, and otherwise items_in=columns"
        )


def _is_id_header(profile: Profile) -> bool:
    parts = vocabulary.words(profile.name)
    is_plain = set(parts) <= vocabulary.NAMERS | {"id", "no", "nr", "number"}
    return bool(parts) and (is_plain or parts[-1] == "id")


def _is_regular(profile: Profile) -> bool:
    """A few values that come in turn, or each in one stretch."""
    values, count = profile.column.plain, profile.variety
    if values is None or count < 2:
        return False
    in_turn = (values[count:] == values[:-count]).all()
    return bool(in_turn or np.count_nonzero(np.diff(values)) == count - 1)


def _is_sparse(profile: Profile) -> bool:
    """A few values that lie far apart and yet come again and again, as postcodes do."""
    is_few = profile.variety <= len(profile.values) / 5
    return bool(
        is_few and profile.values.min() > 0 and np.ptp(profile.values) > 10 * profile.variety
    )


def _is_shared_out(profile: Profile, others: list[Profile]) -> bool:
    """A few whole numbers that each come equally often, beside numbers that are measured."""
    counts = np.bincount(profile.column.distinct[1])
    is_even = len(counts) > 2 and counts.min() == counts.max() >= 5
    return is_even and any(not p.is_whole and p.variety > 3 * len(counts) for p in others)


def _numeric_labels(profiles: list[Profile], numeric: list[int]) -> list[int]:
    found = []
    few = [
        at
        for at in numeric[:50]
        if profiles[at].is_whole and 1 < profiles[at].variety <= len(profiles[at].values) / 2
    ]
    for at in few:
        own, others = profiles[at], [profiles[other] for other in numeric[:50] if other != at]
        if not others or vocabulary.measurement_headers([own.name])[0]:
            continue
        measured = vocabulary.measurement_headers([other.name for other in others])
        all_measured = all(
            is_measured or summaries.named_by(other.name)
            for is_measured, other in zip(measured, others, strict=True)
        ) and any(measured)
        stands_apart = any(not other.is_whole for other in others) and all(
            apart(own, other, 2) or not other.is_whole for other in others
        )
        is_alone = all(apart(own, other, 2) for other in others)
        if (
            all_measured
            or (_is_id_header(own) and (stands_apart or _is_regular(own) or any(measured)))
            or (
                stands_apart
                and is_alone
                and own.variety > 2
                and (_is_regular(own) or _is_sparse(own))
            )
            or (at == numeric[0] and _is_shared_out(own, others))
        ):
            found.append(at)
    return found


def refuse_long(profiles: list[Profile], numeric: list[int]) -> None:
    """Names beside several numeric columns: one sample a row, unless those are one quantity."""
    labels = [at for at, profile in enumerate(profiles) if profile.kind in (Kind.TEXT, Kind.IDS)]
    in_numbers = _numeric_labels(profiles, numeric)
    own = [profiles[at] for at in numeric if at not in in_numbers]
    own = [p for p in own if p.name.casefold() not in vocabulary.ITEM_KEYS] or own
    labels += in_numbers
    if not labels:
        return
    label = suggestions.best_label(profiles, labels)
    repeated = [profiles[at] for at in labels if profiles[at].repeats]
    if any(map(suggestions.lists_numbers, profiles)) and (
        not own or suggestions.names_items(profiles[label])
    ):
        is_long = True
    elif own:
        is_long = bool(in_numbers) or _is_long(profiles[label], repeated, own)
    else:
        is_long = any(len(p.values) for p in profiles if p.kind is Kind.DATES)
    if is_long:
        raise InputError(
            "this looks like one sample a row; if so, set "
            f"{suggestions.long_form(profiles, [], None, label)}, and otherwise list the items "
            "with columns="
        )


def _is_long(label: Profile, repeated: list[Profile], numeric: list[Profile]) -> bool:
    if repeated and len(numeric) == 1:
        return True
    rest = [profile for profile in numeric if not summaries.is_only_a_statistic(profile.name)]
    is_note = vocabulary.has_word(label.name, vocabulary.ANNOTATIONS) or _holds_occasions(label)
    is_namer = label.repeats and (suggestions.names_items(label) or label.kind is Kind.IDS)
    measured = vocabulary.measurement_headers([profile.name for profile in rest])
    statistics = {summaries.named_by(p.name) for p in set(numeric) - set(rest)}
    is_described = _describe_one_quantity(numeric)
    if len(statistics) > len(rest) and suggestions.names_items(label):
        return True
    if not rest:
        return is_described and not is_note
    if len(rest) == 1:
        return measured[0] or (is_namer and len(numeric) > 1) or (is_described and not is_note)
    if sum(measured) > len(rest) / 2:
        return True
    if is_note or not label.repeats or label.variety == 1:
        return False
    if sum(measured) >= (1 if is_namer else len(rest) / 2):
        return True
    if any(_is_only_a_measurement(profile.name) for profile in rest):
        return True
    if is_described and sum(not summaries.named_by(profile.name) for profile in rest) < 2:
        return True
    telling = vocabulary.MEASUREMENTS | (vocabulary.ASPECTS if is_namer else set())
    if all(vocabulary.has_word(profile.name, telling) for profile in rest):
        return True
    is_mixed = is_namer and any(p.variety == 1 and len(p.values) > 5 for p in rest)
    return is_mixed or not _are_on_one_scale(rest, 3 if is_namer else 10)


def _are_on_one_scale(numeric: list[Profile], widest_gap: float) -> bool:
    """Many items may span a wide range, so there only a gap between neighbours tells."""
    ordered = sorted(numeric, key=lambda profile: profile.spread[1])
    if len(ordered) <= 6 and (3 * ordered[0].spread[1:] < ordered[-1].spread[1:]).all():
        return False
    return not any(apart(a, b, widest_gap) for a, b in pairwise(ordered))


def _is_only_a_measurement(name: str) -> bool:
    parts = set(vocabulary.stem_words(name))
    return bool(parts) and parts <= vocabulary.MEASUREMENTS and not name.startswith("/")


def _describe_one_quantity(numeric: list[Profile]) -> bool:
    """Whether a column called mean has a deviation beside it, or a min and a max around it."""
    found = {summaries.named_by(profile.name): profile.spread for profile in numeric}
    if not {"min", "mean", "max"} <= found.keys():
        return {"mean", "std"} <= found.keys()
    return bool((found["min"] <= found["mean"]).all() and (found["mean"] <= found["max"]).all())


def other_quantities(profiles: list[Profile], numeric: list[int]) -> list[int]:
    """The columns beside a wide table's items that measure something else, as `45%` humidity does.

    Where the cells do not prove that, the user is asked.
    """
    for at in numeric:
        if profiles[at].may_be_dates:
            raise _either_way(profiles[at].name, "may hold dates or times")
    own = [profiles[at] for at in numeric]
    measured = vocabulary.measurement_headers([profile.name for profile in own])
    items = [
        profile
        for profile, is_measured in zip(own, measured, strict=True)
        if not is_measured and not summaries.named_by(profile.name)
    ]
    if len(items) < 2 or len(items) < sum(measured):
        return []
    are_bare = not any(p.has_units or p.column.unit or units.in_header(p.name).unit for p in items)
    found = []
    for at, profile, is_measured in zip(numeric, own, measured, strict=True):
        is_setting = profile.is_whole and profile.variety <= len(profile.values) / 3
        if profile.has_units and are_bare and (is_measured or is_setting):
            found.append(at)
        elif is_measured and not summaries.named_by(profile.name):
            stands_apart = all(apart(profile, item, 2) for item in items)
            is_whole_name = _is_only_a_measurement(profile.name)
            if stands_apart or (
                is_whole_name and sum(measured) == 1 and _is_unlike(profile, items)
            ):
                raise _either_way(profile.name, "seems to measure something else than the others")
    return found


def _is_unlike(profile: Profile, items: list[Profile]) -> bool:
    return profile.is_whole and not any(item.is_whole for item in items)


def _either_way(name: str, doubt: str) -> InputError:
    return InputError(
        f"column {shown(name)} {doubt}; leave it out with {spelled('exclude', [name])}, or list "
        "the items with columns="
    )
