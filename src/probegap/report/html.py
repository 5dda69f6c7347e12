"""A page as one offline HTML file. The template escapes everything that it is given."""

import base64
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from probegap.model.errors import InputError
from probegap.report.words import number, solution_text

if TYPE_CHECKING:  # The summary is printed before matplotlib loads.
    from matplotlib.figure import Figure

MOST_ROWS = 500


@dataclass(frozen=True)
class Picture:
    name: str
    figure: "Figure"
    caption: str


@dataclass(frozen=True)
class Section:
    title: str
    table: pd.DataFrame
    note: str = ""
    linked: str = ""  # The column whose cells are relative paths.


@dataclass(frozen=True)
class PlanText:
    lead: list[str]
    first_moves: list[str]
    more_moves: list[str]
    independent_moves: list[str]


@dataclass
class Page:
    title: str
    subtitle: str
    lead: list[str]
    command: str
    notices: list[str] = field(default_factory=list)
    figures: list[Picture] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    tree: dict[str, Any] | None = None
    latex: str = ""
    links: list[dict[str, str]] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    # On samples, the validated plan comes first, and `lead` follows as the independent model's.
    plan: PlanText | None = None


Drawing = tuple[str, Callable[[], "Figure"], str]


def pictures_of(drawings: Iterable[Drawing]) -> list[Picture]:
    pictures = []
    for name, draw, caption in drawings:
        try:
            pictures.append(Picture(name, draw(), caption))
        except InputError:  # The table lacks the rows that this figure is made of.
            continue
    return pictures


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else number(value, 6)
    return "" if value is None else str(value)


def render(page: Page, pictures: dict[str, bytes]) -> str:
    environment = Environment(
        loader=PackageLoader("probegap.report"), autoescape=True, undefined=StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    environment.filters |= {"cell": _cell, "solution": solution_text}
    encoded = {name: base64.b64encode(data).decode() for name, data in pictures.items()}
    return environment.get_template("page.html").render(
        page=page, pictures=encoded, most_rows=MOST_ROWS
    )
