"""The resource investment problem, in whole numbers.

Activities, resources and calendars are named by their position. Money is in whatever unit makes every price
whole. Times are ticks of one axis, and a length is in the own time of its calendar.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lowpeak.solver.model.calendars import ALWAYS, ONE_CALENDAR, Calendars

#: Later than any schedule, yet safe to add to.
NEVER = 1 << 50
#: As an overhang's duration. That is also its least length, which is all that a bound needs.
OVERHANG = 0
#: By activity, the number of its mode. One that is left out has its own, which is number 0.
Modes = Mapping[int, int]


class Limit(NamedTuple):
    """The most demand that a resource can meet between two times. `end` may be `NEVER`."""

    begin: int
    end: int
    amount: int


@dataclass(frozen=True, slots=True)
class Resource:
    name: str
    unit_cost: int
    owned: int = 0
    max: int | None = None
    #: How much demand one unit of capacity covers: 100 where demands are in hundredths.
    unit: int = 1
    #: In rising order, and none overlaps another.
    available: tuple[Limit, ...] = ()
    #: For each period of `calendar` that a unit is on site, and for each time that it leaves and comes back.
    #: With None it never leaves.
    period_cost: int = 0
    return_cost: int | None = None
    #: It works whenever a demand on this resource does.
    calendar: int = ALWAYS


class Part(NamedTuple):
    """A demand that begins `offset` into its activity. Its calendar works whenever the activity's does.

    On a wider calendar, a part can use up the activity's duration before the activity has finished. An
    overhang goes on from there to the finish, so its length depends on the start, and may be nothing. It has
    a `duration` of `OVERHANG`, and follows a part of at least its amount.
    """

    resource: int
    amount: int
    offset: int
    duration: int
    calendar: int = ALWAYS


class Mode(NamedTuple):
    """One way to do an activity: what takes the place of its members of these names."""

    duration: int
    demands: Mapping[int, int]
    parts: tuple[Part, ...] = ()
    uses: Mapping[int, int] = {}
    cost: int = 0

    @property
    def needs(self) -> Mapping[int, int]:
        """By resource, the most that it holds at once."""
        if not self.duration:
            return {}
        if not self.parts:
            return self.demands
        rising = sorted(self.parts, key=lambda part: part.amount)
        return {**self.demands, **{part.resource: part.amount for part in rising}}


@dataclass(frozen=True, slots=True)
class Activity:
    name: str
    duration: int
    #: Those that last as long as the activity.
    demands: Mapping[int, int] = field(default_factory=dict)
    not_before: int = 0
    finish_by: int | None = None
    #: It starts only on a tick that this works, even with no duration.
    calendar: int = ALWAYS
    #: On resources that are not in `demands`. Those on one resource share a calendar and do not overlap.
    parts: tuple[Part, ...] = ()
    #: Its dates are a fixed start, which no advice should offer to ease.
    is_fixed: bool = False
    #: Where it should stay if that costs nothing.
    planned: int | None = None
    #: What it uses up, wherever it stands. No activity has a demand on such a resource.
    uses: Mapping[int, int] = field(default_factory=dict)
    cost: int = 0
    other_modes: tuple[Mode, ...] = ()
    #: Only in a relaxation, where `duration` is the shortest: what a link to its finish must allow for.
    longest: int | None = None

    @property
    def modes(self) -> tuple[Mode, ...]:
        return Mode(self.duration, self.demands, self.parts, self.uses, self.cost), *self.other_modes

    @property
    def needs(self) -> Mapping[int, int]:
        return Mode(self.duration, self.demands, self.parts).needs

    def in_mode(self, number: int) -> "Activity":
        if not self.other_modes:
            return self
        # Spelt out, as a large plan makes tens of thousands, and `replace` takes three times as long.
        way = self.other_modes[number - 1] if number else self
        dates = self.not_before, self.finish_by, self.calendar
        return Activity(
            self.name,
            way.duration,
            way.demands,
            *dates,
            way.parts,
            self.is_fixed,
            self.planned,
            way.uses,
            way.cost,
        )

    def all_parts(self) -> Iterator[Part]:
        """Its demands too."""
        for resource, amount in self.demands.items():
            if amount and self.duration:
                yield Part(resource, amount, 0, self.duration, self.calendar)
        yield from self.parts


class Link(NamedTuple):
    """The successor's start or finish comes at least `lag` after the predecessor's."""

    predecessor: int
    successor: int
    lag: int
    from_finish: bool = False
    to_finish: bool = False
    #: What the lag runs on.
    calendar: int = ALWAYS
    #: Whether the successor's finish counts as lasting until its calendar next works.
    may_idle: bool = False
    #: Whether it stands for a maximum lag: it leads back from the later end to the earlier, its lag negated.
    is_maximum: bool = False


def holds_finish(group: Sequence[Link]) -> bool:
    """Whether a group of alternatives is of a summary's finish, and not its start."""
    return group[0].predecessor == group[1].predecessor


def node_of(group: Sequence[Link]) -> int:
    """The end of a summary that a group of alternatives is of."""
    return group[0].predecessor if holds_finish(group) else group[0].successor


@dataclass(frozen=True, slots=True)
class Problem:
    """Links and alternatives together must form no cycle. Maximum lags close cycles, and so stand apart."""

    activities: tuple[Activity, ...]
    resources: tuple[Resource, ...]
    links: tuple[Link, ...] = ()
    #: Of each group of two or more, at least one link must hold. With no lag, they all lead from the starts
    #: of a summary's activities to a node for its start, or from a node for its finish to their finishes.
    alternatives: tuple[tuple[Link, ...], ...] = ()
    #: In the periods that lateness is priced in.
    due: int | None = None
    tardiness_cost: int = 0
    deadline: int | None = None
    calendars: Calendars = ONE_CALENDAR
    max_lags: tuple[Link, ...] = ()

    def in_modes(self, modes: Modes) -> "Problem":
        """What is left once modes are chosen. Links have their types, so they hold."""
        activities = (a.in_mode(modes.get(index, 0)) for index, a in enumerate(self.activities))
        return replace(self, activities=tuple(activities))

    @property
    def settled(self) -> int:
        """From this time on, calendars and availability only repeat."""
        edges = (time for r in self.resources for limit in r.available for time in limit[:2] if time < NEVER)
        return max([self.calendars.repeats_from, *edges])

    @property
    def has_choices(self) -> bool:
        return any(activity.other_modes for activity in self.activities)

    @property
    def is_modal(self) -> bool:
        """Whether it has modes, or what only they are counted with. Any other problem is ordinary."""
        return any(activity.other_modes or activity.uses or activity.cost for activity in self.activities)

    @property
    def has_hire(self) -> bool:
        return any(resource.period_cost for resource in self.resources)

    @property
    def has_free_starts(self) -> bool:
        """Whether an activity may do better than to start as early as it fits."""
        return self.has_hire or any(activity.planned is not None for activity in self.activities)

    @property
    def is_uneven(self) -> bool:
        """Whether it has calendars, parts or availability. A plain one has faster kernels."""
        return (
            len(self.calendars) > 1
            or any(resource.available for resource in self.resources)
            or any(a.parts or any(mode.parts for mode in a.other_modes) for a in self.activities)
        )
