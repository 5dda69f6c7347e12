"""A page as one offline HTML file. The template escapes everything that it is given."""

import base64
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from probegap.model.errors import InputError
from probegap.report.words import number, solution_text

if TYPE_CHECKING:  # The summary is printed before matplotlib loads.
    from matplotlib.figure import Figure

MOST_ROWS = 500
Drawing = tuple[str, Callable[[], "Figure"], str]  # A name, how to draw it, and a caption.


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    inches: float
    png: bytes
    pdf: bytes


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
    stands_alone: bool = False  # In print, without the independent model's answer.


@dataclass
class Page:
    title: str
    subtitle: str
    lead: list[str]
    command: str
    notices: list[str] = field(default_factory=list)
    figures: list[Drawing] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    tree: dict[str, Any] | None = None
    latex: str = ""
    links: list[dict[str, str]] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    headline: list[Section] = field(default_factory=list)  # Tables that go with the lead.
    # On samples, the validated plan comes first, and `lead` follows as the independent model's.
    plan: PlanText | None = None


def picture_of(drawing: Drawing) -> Picture | None:
    from probegap.report.style import rendered

    name, draw, caption = drawing
    try:
        figure = draw()
    except InputError:  # The table lacks the rows that this figure is made of.
        return None
    return Picture(
        name, caption, figure.get_figwidth(), rendered(figure, "png"), rendered(figure, "pdf")
    )


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else number(value, 6)
    return "" if value is None else str(value)


def render(page: Page, pictures: list[Picture]) -> str:
    environment = Environment(
        loader=PackageLoader("probegap.report"), autoescape=True, undefined=StrictUndefined,
        trim_blocks=True, lstrip_blocks=True,
    )  # fmt: skip
    environment.filters |= {"cell": _cell, "solution": solution_text}
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    return environment.get_template("page.html").render(
        page=page, pictures=pictures, most_rows=MOST_ROWS
    )
