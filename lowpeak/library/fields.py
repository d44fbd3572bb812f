"""The keywords that an editor completes. The schemas alone say what is valid, and a test holds these to them.

docs/project.md has the meaning of each, and docs/api.md that of the adjustments.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from os import PathLike
from typing import IO, Any, Literal, Required, TypedDict

Number = float | Decimal
#: A period, a date or a local time, or either of those as ISO text.
When = int | date | str
Path = str | PathLike[str]
#: A path, an open file, or its content.
Readable = Path | IO[bytes] | IO[str] | bytes


class ReadKeywords(TypedDict, total=False):
    encoding: str | None
    date_order: Literal["dmy", "mdy"] | None
    decimal_mark: Literal["point", "comma"] | None
    project_id: str | None
    columns: Mapping[str, str] | None
    start_constraints: Literal["keep", "drop"] | None
    due_factor: Number | None


class CrewRange(TypedDict, total=False):
    min: Number
    max: Number


class Crew(CrewRange, total=False):
    activities: Mapping[str, CrewRange | None] | Iterable[str]
    resources: Mapping[str, CrewRange | None] | Iterable[str]


class MaxLag(TypedDict, total=False):
    predecessor: Required[str]
    successor: Required[str]
    type: Literal["FS", "SS", "FF", "SF"]
    max_lag: Required[int | str | None]


class Spread(TypedDict, total=False):
    min: Number
    max: Number
    correlation: Number


class Estimate(TypedDict):
    """As an adjustment, each may also be a length such as "2d"."""

    min: Number | str
    max: Number | str


class RiskEvent(TypedDict, total=False):
    id: str | None
    name: str | None
    probability: Required[Number]
    delay: Mapping[str, Any]
    loss: Mapping[str, Any]
    link: Mapping[str, Any]


class Work(TypedDict, total=False):
    #: Periods, or a length such as "2d".
    duration: int | str
    demands: Mapping[str, "Number | Part | Iterable[Part]"]


class Actuals(TypedDict, total=False):
    start: Required[When]
    finish: When | None
    remaining: int | str
    mode: str


class ProgressReport(TypedDict, total=False):
    date: Required[When]
    activities: Mapping[str, Actuals]


class PlanKeywords(ReadKeywords, total=False):
    """How a plan is read, and its adjustments."""

    price_sheet: Readable | None
    prices: Mapping[str, Number]
    period_costs: Mapping[str, Number | None]
    mobilisation_costs: Mapping[str, Number | None]
    owned: Mapping[str, int]
    max: Mapping[str, int | None]
    available: Mapping[str, Iterable[Mapping[str, Any]]]
    pay: Literal["project", "stay"] | None
    limits: Literal["file", "given"] | None
    resources: Iterable[str] | None
    due: When | None
    deadline: When | None
    tardiness_cost: Number | None
    pins: Mapping[str, When | None] | Iterable[str]
    remove_pins: Iterable[str]
    activities: Mapping[str, Work]
    progress: ProgressReport | None
    freeze: When | None
    crew: Crew | None
    modes: Mapping[str, str | None]
    max_lags: Iterable[MaxLag]
    constraints: Mapping[str, Mapping[str, When | None]]
    uncertainty: Literal["typical"] | Spread | None
    estimates: Mapping[str, Estimate | None]
    risks: Iterable[RiskEvent] | None
    confidence: Number | None


class SearchKeywords(PlanKeywords, total=False):
    """Those, and the options of a search."""

    algorithm: Literal["auto", "mbs-maea", "ga", "cp-sat", "early-start"]
    time_limit: float
    max_evaluations: int | None
    seed: int
    threads: int
    points: int
    runs: int | None
    mbs_maea: Mapping[str, Any]
    ga: Mapping[str, Any]


class WorkingTime(TypedDict, total=False):
    week: Iterable[str] | Mapping[str, Iterable[str]]
    hours: Iterable[str]
    holidays: Iterable[date | str]
    extra_days: Iterable[date | str | Mapping[str, Any]]


class Calendar(WorkingTime, total=False):
    start: Required[date | str]
    period: Literal["day", "hour", "minute"] | int


class ProjectFields(TypedDict, total=False):
    name: str | None
    due: When | None
    tardiness_cost: Number | None
    deadline: When | None
    freeze: When | None
    uncertainty: Literal["typical"] | Spread | None
    risks: Iterable[RiskEvent] | None
    confidence: Number | None
    calendar: Calendar | None
    calendars: Mapping[str, WorkingTime] | None
    period_minutes: int | None
    file_budget: Mapping[str, Number] | None
    modes_from: Crew | None
    wbs: Iterable[Mapping[str, str | None]]
    resources: Iterable[Mapping[str, Any]]
    activities: Iterable[Mapping[str, Any]]


class ResourceFields(TypedDict, total=False):
    name: str | None
    unit_cost: Number
    period_cost: Number | None
    mobilisation_cost: Number | None
    renewable: bool | None
    owned: int | None
    max: int | None
    available: Iterable[Mapping[str, When | Number | None]] | None
    from_file: Mapping[str, Any] | None


class Link(TypedDict, total=False):
    id: Required[str]
    type: Literal["FS", "SS", "FF", "SF"]
    lag: int
    max_lag: int | None
    calendar: str | None
    may_idle: bool


class Part(TypedDict, total=False):
    units: Required[Number]
    offset: int | None
    duration: int | None
    calendar: str | None


class Mode(TypedDict, total=False):
    id: Required[str]
    duration: Required[int]
    demands: Mapping[str, Number | Part | Iterable[Part]] | None
    cost: Number | None


class ActivityFields(TypedDict, total=False):
    name: str | None
    duration: int | None
    demands: Mapping[str, Number | Part | Iterable[Part]] | None
    modes: Iterable[Mode] | None
    mode: str | None
    keeps_crew: bool | None
    may_wait: bool | None
    estimate: Estimate | None
    started: bool | None
    finished: bool | None
    predecessors: Iterable[str | Link] | None
    calendar: str | None
    not_before: When | None
    finish_by: When | None
    start: When | None
    pin: Mapping[str, When | None] | None
    planned_start: When | None
    parent: str | None
    wbs: str | None
    milestone: Literal["start", "finish"]
