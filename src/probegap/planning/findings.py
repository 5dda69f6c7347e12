"""The shapes of a plan's figures and of a run's findings. Both are stored as JSON."""

from typing import Any, NotRequired, TypedDict

Node = dict[str, Any]  # Of a decision tree. docs/python.md gives its keys.
PERCENTILES = (5, 50, 95)


class Interval(TypedDict):
    value: float
    low: float
    high: float


class CandidateFigures(TypedDict):
    """A skipped candidate has no figures."""

    model: str
    adaptive: bool
    chosen: bool
    status: str
    detail: str
    promised: NotRequired[float]
    value: NotRequired[float]
    low: NotRequired[float]
    high: NotRequired[float]
    spend: NotRequired[float]
    probes: NotRequired[list[str] | None]


class Figures(Interval):
    """What validation found. The interval is that of the objective on new rows."""

    baseline: float  # With no probes.
    gain: Interval
    adapting: NotRequired[Interval]
    rows: int
    candidates: list[CandidateFigures]
    percentiles: NotRequired[dict[str, list[float]]]  # Of the `plan`, and of the `baseline`.


class AboutPlan(Figures):
    model: str
    split: str
    notices: list[str]
    tree: NotRequired[Node]
    purchases: NotRequired[Node]  # Which signals to buy, if it goes by features.


class SavedPlan(AboutPlan):
    format: int
    kind: str
    budget: float | None  # JSON has no infinity.
    price: NotRequired[float]
    instance: dict[str, Any]
    samples: dict[str, Any]


class UncutScore(Interval):
    """The chosen set on every sample, and not on the few outcomes that they were cut to."""

    solver: str
    none: float
    method: str
    approximation: str
    trials: int
    missed_precision: str
    note: str


class MappedItem(TypedDict):
    name: str
    points: list[int]
    probs: list[float]
    seen: int | None
    samples: list[list[float]]


class Map(TypedDict):
    solver: str
    points: list[list[float]]
    items: list[MappedItem]
    solution: Any
    unit: str
    on_sphere: bool


class Findings(TypedDict, total=False):
    notices: list[str]
    tree: dict[str, Any] | None  # As `Policy.tree` gives it.
    sources: dict[str, float]  # Values by solver, and the `depth` of the budget.
    uncut: UncutScore | None
    map: Map | None
    plan: SavedPlan
    no_plan: str  # Why there is none.
    held_out: list[dict[str, Any]]  # Only in the runs of earlier releases.


class AboutRun(TypedDict, total=False):
    """`run.json`. A damaged one gives only its notices and caveats."""

    format: int
    title: str | None
    command: str
    config: dict[str, list[Any]]
    versions: dict[str, str]
    baseline: str | None
    against: str | None
    notices: list[str]
    insights: Findings
    caveats: dict[str, list[str]]
