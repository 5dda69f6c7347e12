"""Step 3, second half: which form the table has, and which columns play which part in it."""

from dataclasses import dataclass, field
from enum import Enum

from probegap.io.tables.classifying import ambiguities, locations, suggestions
from probegap.io.tables.classifying.kinds import Kind, Profile
from probegap.io.tables.options import Options, spelled
from probegap.io.tables.table import Table, some
from probegap.io.tables.words import units, vocabulary
from probegap.model import limits
from probegap.model.errors import InputError, shown


class Shape(Enum):
    LONG = "long, with one sample a row"
    WIDE = "wide, with one item a column"
    ROWS = "one item a row"
    LOCATIONS = "locations"


@dataclass
class Form:
    """Columns go by their positions."""

    shape: Shape
    names: list[int]  # These name the items, unless the header does.
    values: list[int]
    unit: int | None = None
    keys: dict[str, int] = field(default_factory=dict)
    on_sphere: bool = False
    rows: tuple[int, ...] = ()  # These say which samples of a long table were taken together.
    text_keys: tuple[str, ...] = ()
    lower_is_better: bool | None = None  # Of a sample, if there is a problem.
    signed: bool = False  # Whether a sample may be negative.
    features: list[str] = field(default_factory=list)  # Those that are listed like items.
    hemispheres: dict[int, int] = field(default_factory=dict)  # By the coordinate's column.

    @property
    def used(self) -> set[int]:
        unit = [] if self.unit is None else [self.unit]
        beside = [*self.keys.values(), *self.hemispheres.values(), *self.rows, *unit]
        return {*self.names, *self.values, *beside}

    def spare(self, profiles: list[Profile]) -> list[Profile]:
        used = self.used
        return [profile for at, profile in enumerate(profiles) if at not in used]


def form_of(
    table: Table, profiles: list[Profile], options: Options, on_points: bool | None
) -> Form:
    """`on_points` says whether the problem needs locations, and is None without a problem."""
    names = [table.require(name) for name in options.item_column]
    if not names and (item := table.find("item")) is not None:
        names = [item]
    value = table.require(options.value_column) if options.value_column else table.find("value")
    if on_points is None:
        on_points = value is None and not options.columns and locations.are_in(table, bool(names))
    if on_points:
        axes, on_sphere = locations.axes_of(table, profiles, options)
        if not names:
            raise InputError(
                f"no column is named 'item'; name the one that tells the items apart, such as "
                f"{spelled('item_column', suggestions.item_column(profiles, axes))}"
            )
        form = Form(Shape.LOCATIONS, names, axes, on_sphere=on_sphere)
        form.hemispheres = locations.hemispheres(profiles, axes) if on_sphere else {}
    elif options.items_in == "rows":
        form = _in_rows(table, profiles, options, names)
    elif names and value is not None and options.items_in is None:
        form = Form(Shape.LONG, names, [value])
    else:
        if not options.columns and options.items_in is None:
            _refuse_half_named(table, profiles, names, value)
        form = _wide(table, profiles, options)
    if set(form.names) & set(form.values):
        raise InputError("one column cannot hold both the items' names and their samples")
    form.rows = tuple(table.require(name) for name in options.row_column or [])
    if form.rows and form.shape not in (Shape.LONG, Shape.LOCATIONS):
        raise InputError(
            f"row_column= pairs the samples of a long table, but this one is {form.shape.value}"
        )
    if set(form.rows) & {*form.names, *form.values}:
        raise InputError("row_column= cannot be a column of the items' names or of their samples")
    form.unit = _unit_column(profiles, form)
    return form


def _refuse_half_named(
    table: Table, profiles: list[Profile], names: list[int], value: int | None
) -> None:
    if value is None and locations.are_in(table, bool(names)):
        raise InputError(
            "these columns are locations; choose a metric problem, or set value_column= or columns="
        )
    if names and value is None:
        ambiguities.refuse_items_in_rows(profiles, _numeric(profiles), names[0])
    if names or value is not None:
        absent = "value" if value is None else "item"
        raise InputError(
            f"no column is named {absent!r} among {shown(table.header, 120)}; set "
            f"{suggestions.long_form(profiles, names, value)}, or list the items of a wide table "
            "with columns="
        )


def _numeric(profiles: list[Profile]) -> list[int]:
    return [at for at, profile in enumerate(profiles) if profile.kind is Kind.SAMPLES]


def _no_numbers(table: Table) -> InputError:
    hint = "check delimiter=" if table.delimiter else "each sample needs a cell of its own"
    return InputError(
        f"no column of {shown(table.header, 120)} holds numbers (row {table.rows[0]} ends in "
        f"{shown(table.columns[-1].text_at(0), 40)}); {hint}"
    )


def is_named_in(name: str, listed: list[str]) -> bool:
    spellings = {name.casefold(), units.in_header(name).stem.casefold()}
    return any(entry.casefold() in spellings for entry in listed)


def _wide(table: Table, profiles: list[Profile], options: Options) -> Form:
    if options.columns:
        return Form(Shape.WIDE, [], [table.require(name) for name in options.columns])
    limits.within(len(profiles), limits.ITEMS, "columns")
    numeric = _numeric(profiles)
    wanted = [at for at in numeric if not is_named_in(profiles[at].name, options.exclude or [])]
    if options.items_in is None:
        ambiguities.refuse_items_in_rows(profiles, wanted, None)
        ambiguities.refuse_long(profiles, wanted)
    if not numeric:
        raise _no_numbers(table)
    beside = ambiguities.other_quantities(profiles, wanted) if options.exclude != [] else []
    return Form(Shape.WIDE, [], [at for at in numeric if at not in beside])


def _in_rows(table: Table, profiles: list[Profile], options: Options, names: list[int]) -> Form:
    if options.value_column:
        raise InputError("value_column= does not go with items_in=rows; columns= lists the samples")
    labels = [at for at, profile in enumerate(profiles) if profile.kind is Kind.TEXT]
    if not names and not labels and vocabulary.is_occasion(profiles[0].name):
        raise InputError("items_in=rows needs a column of names; give it with item_column=")
    names = names or ([suggestions.best_label(profiles, labels)] if labels else [0])
    if options.columns:
        return Form(Shape.ROWS, names, [table.require(name) for name in options.columns])
    others = [
        at
        for at, profile in enumerate(profiles)
        if at not in names
        and units.in_header(profile.name).stem.casefold() not in vocabulary.ITEM_KEYS
    ]
    occasions = [at for at in others if ambiguities.is_occasion_header(profiles[at].name)]
    numeric = [at for at in others if profiles[at].kind is Kind.SAMPLES]
    values = occasions if len(occasions) > len(numeric) / 2 else numeric
    values = [at for at in values if profiles[at].kind is not Kind.EMPTY]
    if not values:
        raise _no_numbers(table)
    return Form(Shape.ROWS, names, values)


def _unit_column(profiles: list[Profile], form: Form) -> int | None:
    """A column called `unit` may also hold wards or departments."""
    own = set(vocabulary.stem_words(profiles[form.values[0]].name))
    found, used = [], form.used
    for at, profile in enumerate(profiles):
        parts = set(vocabulary.words(profile.name))
        rest = parts - {"unit", "units", "uom", "of", "measure", "measurement"}
        if profile.kind is Kind.TEXT and at not in used and parts & {"unit", "units", "uom"}:
            spellings = {text.strip("()[]") for text in profile.texts}
            known = [text for text in spellings if units.known(text) or units.known(text.lower())]
            is_sure = any(len(text) > 1 or not text.isupper() for text in known)
            is_sure |= len(spellings) == 1 and not rest and units.may_be_one(*spellings)
            if rest <= own | {"time"} and (is_sure or len(known) == len(spellings)):
                found.append((not rest & own, at))
    return min(found)[1] if found else None


def left_out_notice(profiles: list[Profile], form: Form, options: Options) -> list[str]:
    used, listed = form.used, []
    is_guessed = form.shape is Shape.WIDE and not options.columns
    for at, profile in enumerate(profiles):
        if at not in used and (profile.name or profile.kind is not Kind.EMPTY):
            name = profile.name or ("the unnamed first" if at == 0 else f"number {at + 1}")
            is_odd = is_guessed and profile.kind is Kind.SAMPLES
            listed.append(f"{name} ({'another quantity' if is_odd else profile.kind.value})")
    hint = " columns= lists the items to use." if is_guessed else ""
    return [f"Columns left out: {some(listed, 30)}.{hint}"] if listed else []
