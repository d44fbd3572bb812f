"""JSON objects whose fields are attributes.

A class declares fields so that editors know them. One that it does not declare is carried all the same.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin, get_type_hints

from lowpeak.library.values import plain
from lowpeak.service.project.phrases import suggestion


class Fields:
    """Read-only. `.name` is `["name"]`, or None if that field is optional and absent."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._document = document
        self._built: dict[str, Any] = {}

    def to_dict(self) -> dict[str, Any]:
        """A copy as plain dicts and lists: the JSON of docs/project.md, fit for `json.dumps`."""
        return {key: plain(value) for key, value in self._document.items()}

    def __getitem__(self, name: str) -> Any:
        if name not in self._built:
            self._built[name] = _typed(self._document[name], _declared(type(self)).get(name))
        return self._built[name]

    def __contains__(self, name: object) -> bool:
        return name in self._document

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._document, *_declared(type(self))})

    if not TYPE_CHECKING:  # A type checker would take any misspelt name for a field.

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            if name in self._document or name in _declared(type(self)):
                return self[name] if name in self._document else None
            known = [each for each in dir(self) if not each.startswith("_")]
            raise AttributeError(f"{type(self).__name__} has no {name!r}.{suggestion(name, known)}")

        def __setattr__(self, name, value):
            if not name.startswith("_"):
                raise AttributeError(f"{name!r} is read-only. Change the copy that to_dict() gives.")
            super().__setattr__(name, value)


class Record(Fields, Mapping[str, Any]):
    """It is a mapping too, so a list of them is a table to pandas."""

    def __iter__(self) -> Iterator[str]:
        return iter(self._document)

    def __len__(self) -> int:
        return len(self._document)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self.items())})"


_declared: Callable[[type], dict[str, Any]] = cache(get_type_hints)


def _typed(value: Any, kind: Any) -> Any:
    if get_origin(kind) is UnionType:
        kind = next(each for each in get_args(kind) if each is not NoneType)
    inner = (get_args(kind) or [None])[-1]
    if isinstance(value, list):
        return [_typed(member, inner) for member in value]
    if not isinstance(value, dict):
        return plain(value)
    if get_origin(kind) is dict:
        return {key: _typed(member, inner) for key, member in value.items()}
    return (kind or Record)(value)


class Cost(Record):
    """`total` is `resources` plus `tardiness`. `modes` is there only with modes, and the rest under hire."""

    total: float
    resources: float
    tardiness: float
    work: float | None
    idle: float | None
    mobilisation: float | None
    modes: float | None


class Span(Record):
    """From the period `start` up to `finish`. With a calendar it has dates too, as ISO text."""

    start: int
    finish: int
    start_date: str | None
    finish_date: str | None


class Holder(Record):
    """Why an activity starts no sooner."""

    kind: Literal["predecessor", "successor", "resource", "hire", "plan", "start"]
    resource: str | None
    activities: list[str]


class ScheduledActivity(Span):
    id: str
    mode: str | None
    delay: int | None
    held_by: list[Holder] | None
    milestone: Literal["start", "finish"] | None
    float: int | None


class ModeChange(Record):
    """An activity in another mode than its own, which would need `spares` more units at the same start."""

    id: str
    was: str
    now: str
    spares: dict[str, int]
    message: str


class OpenedLink(Record):
    """A link that was tight, and the periods that its ends were apart and are now."""

    predecessor: str
    successor: str
    type: str
    was: int
    now: int
    message: str


class Moved(Record):
    """An activity that starts so many periods `later` than it `was` to. Sooner is negative."""

    id: str
    later: int
    was: int
    was_date: str | None


class Since(Record):
    """What a result changes in the schedule that it started from. `kept` is that one, as it would be now."""

    moves: list[Moved]
    mean_move: float
    changed_modes: list[str]
    added: list[str]
    later: int | None
    kept: Record
    saving: float
    message: str


class WbsElement(Span):
    id: str
    name: str | None
    parent: str | None
    activities: list[str]


class Step(Span):
    units: float


class HireStep(Step):
    periods: int


class Usage(Record):
    """Of one resource. `cost` includes hire. `set_by` is the one activity that needs the whole capacity."""

    cost: float
    set_by: str | None
    calendar: str | None
    peak: float
    peak_start: int | None
    peak_finish: int | None
    peak_start_date: str | None
    peak_finish_date: str | None
    peak_activities: list[str]
    periods_at_peak: int
    utilisation: float
    load: list[Step] | None
    hire: list[HireStep] | None


class Remark(Record):
    code: str
    message: str


class LikelyFinishes(Record):
    """The periods, and with a calendar the dates, that have a chance of 10%, 50%, 80% and 90%."""

    p10: int | None
    p50: int | None
    p80: int | None
    p90: int | None
    p10_date: str | None
    p50_date: str | None
    p80_date: str | None
    p90_date: str | None


class LikelyCosts(Record):
    runs: int
    p10: float | None
    p50: float | None
    p80: float | None
    p90: float | None


class Chance(Record):
    """An estimate. The true chance is within `error` of it, 19 times in 20."""

    chance: float
    error: float


class FinishBy(Chance):
    finish: int
    finish_date: str | None


class Critical(Chance):
    id: str


class Missed(Chance):
    rule: Literal["finish_by", "start", "max_lag"]
    id: str
    predecessor: str | None
    message: str


class ExtraUnit(Record):
    """What one more unit adds to the chance, and by how many periods it brings the P80 forward."""

    resource: str
    price: float
    gain: float | None
    error: float | None
    sooner: int
    over_limit: bool


class Outlook(Record):
    """`on_time` is the chance of meeting the deadline, or else the due date."""

    runs: int
    finish: LikelyFinishes
    on_time: float | None
    on_time_error: float | None
    cost: LikelyCosts
    distribution: list[FinishBy]


class Risk(Outlook):
    headline: str
    remarks: list[Remark]
    critical: list[Critical]
    missed: list[Missed]
    extra_units: list[ExtraUnit]
    sure_by: FinishBy | None
    as_dated: Outlook | None


class Figures(Record):
    """Of a schedule that a result is compared with."""

    cost: Cost
    makespan: int
    capacities: dict[str, int]
    start_date: str | None
    finish_date: str | None


class BrokenRule(Record):
    rule: str
    message: str
    activities: list[str]
    resources: list[str] | None


class Planned(Figures):
    valid: bool
    broken_rules: list[BrokenRule]


class PricedSchedule(Planned):
    usage: dict[str, Usage]
    risk: Risk | None


class Tally(Record):
    """A cost, with its `money` apart from the `units` that have no price."""

    money: float | None
    resources: float | None
    units: int


class ResourceSaving(Record):
    id: str
    cost: float
    saving: float


class Compared(Figures):
    """The planner's own dates, or else the earliest starts. A pin does not change them."""

    against: Literal["plan", "early-start"]
    over_limit: list[str]
    broken_rules: list[BrokenRule]
    risk: Outlook | None


class ComparedSchedule(Compared):
    schedule: list[ScheduledActivity]
    usage: dict[str, Usage] | None


class Comparison(Compared):
    """`saving` is its total cost less the result's, and `later` is the result's makespan less its own."""

    tally: Tally
    saving: float
    saved: Tally
    share: float | None
    later: int
    resources: list[ResourceSaving]
    headline: str
    message: str
    shift: str


class Proof(Record):
    of: Literal["cost", "resources", "finish"]
    bound: float
    gap: float
    message: str


class Search(Record):
    algorithm: str
    seed: int
    evaluations: int
    seconds: float
    stage: str | None


class ProjectWarning(Record):
    code: str
    message: str
    activities: list[str]
    weight: Literal["high", "normal", "low"] | None
    resources: list[str] | None
    read_options: Record | None
    moves: list[Record] | None
