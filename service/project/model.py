"""A valid project. `loading.load_project` makes one.

Lengths are periods of their own calendar, and times are ticks of the project's timeline.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from operator import is_
from typing import Any, Literal, NamedTuple

from lowpeak.service.project.budget import Budget
from lowpeak.service.project.calendar import Calendar
from lowpeak.service.project.timeline import Name, Stretch, Timeline
from lowpeak.service.project.uncertainty import Estimate, Risk, Spread

#: The first letter is the predecessor's end that counts, and the second is the successor's.
LinkType = Literal["FS", "SS", "FF", "SF"]
LINK_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF", "SF")
#: The id of the first of the modes that `crew` makes.
AS_PLANNED = "as-planned"
#: The id and name of what stands in for the resources of a plan that has none.
AT_ONCE = ("activities", "Activities at once")


def is_from_finish(link_type: str) -> bool:
    """Whether it counts from the predecessor's finish, and not from its start."""
    return link_type[0] == "F"


def is_to_finish(link_type: str) -> bool:
    """Whether it holds back the successor's finish, and not its start."""
    return link_type[1] == "F"


class Availability(NamedTuple):
    """The most that may be in use between two times. With no `end`, for ever."""

    begin: int
    end: int | None
    units: Decimal


@dataclass(frozen=True, slots=True)
class Resource:
    id: str
    unit_cost: Decimal = Decimal(0)
    name: str | None = None
    owned: int = 0
    max: int | None = None
    #: In rising order. None overlaps another.
    available: tuple[Availability, ...] = ()
    period_cost: Decimal | None = None
    #: With None, a unit never leaves between its first work and its last.
    mobilisation_cost: Decimal | None = None
    #: How many units its file has, and whether that has a rate for it. Neither binds.
    in_file: int | None = None
    is_rated: bool = False
    #: If not, it is used up.
    renewable: bool = True

    @property
    def is_hired(self) -> bool:
        return self.period_cost is not None or self.mobilisation_cost is not None


@dataclass(frozen=True, slots=True)
class Link:
    #: The predecessor.
    id: str
    type: LinkType = "FS"
    lag: int = 0
    calendar: Name = None
    #: Whether the successor's finish counts as lasting until its calendar next works.
    may_idle: bool = False
    #: The most by which its two ends may be apart.
    max_lag: int | None = None


class Part(NamedTuple):
    """A demand that begins `offset` periods after its activity does."""

    units: Decimal
    offset: int
    duration: int
    calendar: Name
    #: On a wider calendar than its activity's, its duration may run out first. It then goes on to the finish.
    lasts_to_finish: bool = False


#: Units for the whole activity, or parts that share a calendar and add up where they overlap.
Demand = Decimal | tuple[Part, ...]


class Mode(NamedTuple):
    """One way to do an activity: what takes the place of its members of these names."""

    id: str
    duration: int
    demands: Mapping[str, Demand]
    uses: Mapping[str, Decimal]
    cost: Decimal


class WbsElement(NamedTuple):
    """It groups activities for people. Unlike a summary, it has no links or dates."""

    id: str
    name: str | None = None
    parent: str | None = None


class Pin(NamedTuple):
    """Marks a fixed start as one that was asked for, and is no part of the plan."""

    #: The fixed start that the plan itself has.
    replaces: int | None = None
    #: Whether it was given as the time at which work opens, or closes. A period says neither.
    side: Literal["start", "finish"] | None = None


@dataclass(frozen=True, slots=True)
class Activity:
    id: str
    name: str | None = None
    #: On a summary, the duration, the demands and the calendar set nothing.
    duration: int = 0
    demands: Mapping[str, Demand] = field(default_factory=dict)
    predecessors: tuple[Link, ...] = ()
    not_before: int | None = None
    finish_by: int | None = None
    start: int | None = None
    parent: str | None = None
    #: Whether a milestone is dated with the work that follows it or the work before it.
    milestone: Literal["start", "finish"] | None = None
    calendar: Name = None
    planned_start: int | None = None
    wbs: str | None = None
    pin: Pin | None = None
    #: The totals of the resources that it uses up, which are not among its `demands`.
    uses: Mapping[str, Decimal] = field(default_factory=dict)
    #: The first is the planner's own. The members above are those of `mode`, which at first is that one.
    modes: tuple[Mode, ...] = ()
    mode: str | None = None
    cost: Decimal = Decimal(0)
    #: The only one that a search may give it.
    fixed_mode: str | None = None
    keeps_crew: bool = False
    #: Whether it is started work that follows work still to come.
    may_wait: bool = False
    estimate: Estimate | None = None
    #: Whether it is done, so that its duration is a fact.
    finished: bool = False
    #: Whether it is under way, so that its `start` and its duration are those of what remains.
    started: bool = False

    def in_mode(self, name: str) -> "Activity":
        if name == self.mode:
            return self
        _, duration, demands, uses, cost = next(mode for mode in self.modes if mode.id == name)
        return replace(self, mode=name, duration=duration, demands=demands, uses=uses, cost=cost)

    def in_each_mode(self) -> list["Activity"]:
        return [self.in_mode(mode.id) for mode in self.modes] or [self]

    @property
    def may_change_crew(self) -> bool:
        """Work that has started has a fixed start, and keeps its crew."""
        is_sized = not self.modes or self.modes[0].id == AS_PLANNED
        return (
            is_sized
            and self.duration > 0
            and self.own_start is None
            and not (self.keeps_crew or self.may_wait)
        )

    @property
    def own_start(self) -> int | None:
        """Its fixed start, were it not pinned."""
        return self.start if self.pin is None else self.pin.replaces

    @property
    def opens_work(self) -> bool:
        """Whether it starts only in the working time of its calendar."""
        return self.duration > 0 or self.milestone == "start" or any(mode.duration for mode in self.modes)

    def span_of(self, part: Part, start: int, timeline: Timeline) -> Stretch:
        """When a part of it begins and ends, given its own start."""
        begin, end = timeline.span(part.calendar, start, part.offset, part.duration)
        if part.lasts_to_finish:
            _, end = timeline.span(self.calendar, start, 0, self.duration)
        return begin, end

    def parts(self) -> Iterator[tuple[str, Part]]:
        """Every demand that loads a resource, with the resource's id."""
        for resource, demand in self.demands.items() if self.duration else ():
            if isinstance(demand, tuple):
                yield from ((resource, part) for part in demand if part.units)
            elif demand:
                yield resource, Part(demand, 0, self.duration, self.calendar)


@dataclass(frozen=True)
class Project:
    activities: tuple[Activity, ...]
    resources: tuple[Resource, ...] = ()
    name: str | None = None
    #: In periods of the default calendar, as lateness is.
    due: int | None = None
    tardiness_cost: Decimal = Decimal(0)
    deadline: int | None = None
    calendar: Calendar | None = None
    calendars: Mapping[str, Calendar] = field(default_factory=dict)
    #: Each after its parent.
    wbs: tuple[WbsElement, ...] = ()
    file_budget: Budget | None = None
    #: Only where there is no calendar to say it. It sets how times are worded, and binds nothing.
    period_minutes: int | None = None
    uncertainty: Spread | None = None
    risks: tuple[Risk, ...] = ()
    #: The least chance of meeting the deadline, or else the due date.
    confidence: Decimal | None = None
    #: Work that was to start before this stays where it was promised.
    freeze: int | None = None
    timeline: Timeline = field(default_factory=Timeline, compare=False)

    @cached_property
    def is_uncertain(self) -> bool:
        return self.uncertainty is not None or bool(self.risks) or any(a.estimate for a in self.activities)

    def spread_of(self, activity: Activity) -> tuple[float, float]:
        """The least and the greatest multiple of its duration."""
        own = activity.modes[0].duration if activity.modes else activity.duration
        if activity.estimate and own and not activity.finished:
            return float(activity.estimate.min / own), float(activity.estimate.max / own)
        spread = Spread() if activity.finished or self.uncertainty is None else self.uncertainty
        return float(spread.min), float(spread.max)

    @property
    def is_priced(self) -> bool:
        """Otherwise a cost is merely a count of units."""
        has_prices = any(r.unit_cost != 1 or r.is_hired for r in self.resources)
        return bool(self.tardiness_cost) or has_prices or self.has_mode_costs

    @cached_property
    def has_modes(self) -> bool:
        return any(activity.modes for activity in self.activities)

    @cached_property
    def has_mode_costs(self) -> bool:
        return any(mode.cost for activity in self.activities for mode in activity.modes)

    def in_modes(self, chosen: Mapping[str, str]) -> "Project":
        """By activity. One that is left out is in its own. It is this very project if nothing changes."""
        if not self.has_modes:
            return self
        activities = tuple(
            a.in_mode(chosen.get(a.id, a.modes[0].id)) if a.modes else a for a in self.activities
        )
        return self if all(map(is_, activities, self.activities)) else replace(self, activities=activities)

    def as_in(self, schedule: Iterable[Mapping[str, Any]]) -> "Project":
        """In the modes of one of its results' schedules."""
        return self.in_modes({entry["id"]: entry["mode"] for entry in schedule if "mode" in entry})

    @cached_property
    def work_in_each_mode(self) -> tuple[Activity, ...]:
        return tuple(each for activity in self.work for each in activity.in_each_mode())

    @cached_property
    def summaries(self) -> frozenset[str]:
        """The ids of the activities that are some other's parent."""
        return frozenset(activity.parent for activity in self.activities if activity.parent is not None)

    @cached_property
    def work(self) -> tuple[Activity, ...]:
        """The activities that are not summaries."""
        return tuple(activity for activity in self.activities if activity.id not in self.summaries)

    @cached_property
    def lagged_links(self) -> tuple[tuple[str, Link], ...]:
        """Those that have a maximum lag, each after its successor's id."""
        links = ((activity.id, link) for activity in self.activities for link in activity.predecessors)
        return tuple((successor, link) for successor, link in links if link.max_lag is not None)

    @cached_property
    def pinned(self) -> tuple[Activity, ...]:
        return tuple(activity for activity in self.activities if activity.pin is not None)

    @property
    def without_pins(self) -> "Project":
        """The project as it was before any start or mode was pinned. It is this very one if none is."""
        if not (self.pinned or any(activity.fixed_mode for activity in self.activities)):
            return self
        activities = (
            replace(a, start=a.own_start, pin=None, fixed_mode=None) if a.pin or a.fixed_mode else a
            for a in self.activities
        )
        return replace(self, activities=tuple(activities))

    @cached_property
    def hire_calendars(self) -> dict[str, Name]:
        """By hired resource, the time that it is paid for: whenever any calendar of its demands works."""
        used: dict[str, set[Name]] = {resource.id: set() for resource in self.resources if resource.is_hired}
        for activity in self.work_in_each_mode if used and self.timeline.is_mixed else ():
            for resource, part in activity.parts():
                used.get(resource, set()).add(part.calendar)
        return {resource: self.timeline.joined(names) for resource, names in used.items()}

    @cached_property
    def wbs_paths(self) -> dict[str | None, tuple[str, ...]]:
        """By element, the names from the top down to its own."""
        paths: dict[str | None, tuple[str, ...]] = {None: ()}
        for element in self.wbs:
            paths[element.id] = (*paths[element.parent], element.name or element.id)
        return paths

    @cached_property
    def has_plan(self) -> bool:
        return any(activity.planned_start is not None for activity in self.work)

    @cached_property
    def has_even_loads(self) -> bool:
        """Whether a load follows from the starts, the finishes and one number for each demand."""
        return not self.timeline.is_mixed and not any(
            isinstance(demand, tuple)
            for activity in self.work_in_each_mode
            for demand in activity.demands.values()
        )
