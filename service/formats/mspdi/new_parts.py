"""The calendars, resources and assignments of a new MS Project file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import count, pairwise
from typing import NamedTuple

from service.formats.markup import Element
from service.formats.mspdi.elements import REMAINING_WORK, add, add_fields, clock_time, duration_of
from service.formats.placement import Placement
from service.formats.worktime import WorkTime, midnight
from service.project.calendar import Hours
from service.project.model import Activity, Project, Resource

_WORK_RESOURCE, _CONTOURED, _BY_DAY = 1, 8, 2
_FIRST_DAY, _LAST_MINUTE = datetime(1984, 1, 1), datetime(2149, 12, 31, 23, 59)


class _Step(NamedTuple):
    start: datetime
    finish: datetime
    units: Decimal
    work: Decimal


def write_calendar(parent: Element, uid: int, clock: WorkTime) -> None:
    calendar = add(parent, "Calendar", UID=uid, Name=clock.name, IsBaseCalendar=True, BaseCalendarUID=-1)
    days = add(calendar, "WeekDays")
    for day_type in range(1, 8):
        _write_hours(add(days, "WeekDay", DayType=day_type), clock.week[(day_type - 2) % 7])
    exceptions = add(calendar, "Exceptions") if clock.exceptions else calendar
    for day, hours in clock.exceptions.items():
        exception = add(exceptions, "Exception", EnteredByOccurrences=False)
        add(exception, "TimePeriod", FromDate=midnight(day), ToDate=midnight(day).replace(hour=23, minute=59))
        add_fields(exception, Occurrences=1, Type=1)
        _write_hours(exception, hours)


def _write_hours(day: Element, hours: Hours) -> None:
    add_fields(day, DayWorking=bool(hours))
    shifts = add(day, "WorkingTimes") if hours else day
    for begin, end in hours:
        add(shifts, "WorkingTime", FromTime=clock_time(begin), ToTime=clock_time(end))


def write_resources(
    root: Element, project: Project, capacities: Mapping[str, int], placement: Placement
) -> None:
    parent = add(root, "Resources")
    for uid, resource in enumerate(project.resources, 1):
        name, capacity = resource.name or resource.id, capacities[resource.id]
        element = add(
            parent,
            "Resource",
            UID=uid,
            ID=uid,
            Name=name,
            Type=_WORK_RESOURCE,
            IsNull=False,
            MaxUnits=capacity,
        )
        periods = add(element, "AvailabilityPeriods") if resource.available else element
        for begin, end, units in _availability(resource, capacity, placement) if resource.available else ():
            last = end - timedelta(minutes=1) if end < _LAST_MINUTE else _LAST_MINUTE
            add(
                periods,
                "AvailabilityPeriod",
                AvailableFrom=begin,
                AvailableTo=last,
                AvailableUnits=f"{units:f}",
            )


def _availability(
    resource: Resource, capacity: int, placement: Placement
) -> Iterator[tuple[datetime, datetime, Decimal]]:
    """Its periods must cover all time, as it has no units outside them."""

    def moment(time: int) -> datetime:
        start = placement.axis.start_of(time)
        return _FIRST_DAY if not time else start if placement.axis.period_minutes else midnight(start)

    changes = {0: Decimal(capacity)}
    for begin, end, units in resource.available:
        changes[begin] = min(units, Decimal(capacity))
        changes |= {} if end is None else {end: Decimal(capacity)}
    edges = [*map(moment, changes), _LAST_MINUTE]
    return (
        (*pair, units)
        for pair, units in zip(pairwise(edges), changes.values(), strict=True)
        if pair[0] < pair[1]
    )


def write_assignments(
    root: Element, project: Project, tasks: Iterable[tuple[Activity, int, WorkTime]], placement: Placement
) -> None:
    """Each task comes with its UID and its calendar."""
    parent, numbers = add(root, "Assignments"), count(1)
    uids = {resource.id: uid for uid, resource in enumerate(project.resources, 1)}
    for activity, task_uid, clock in tasks:
        for resource, steps in _steps(project, activity, clock, placement).items():
            uid, work = next(numbers), duration_of(sum(step.work for step in steps))
            delay = clock.between(placement.places[activity.id].start, steps[0].start)
            element = add(
                parent,
                "Assignment",
                UID=uid,
                TaskUID=task_uid,
                ResourceUID=uids[resource],
                Delay=10 * delay or None,
                Finish=steps[-1].finish,
                RegularWork=work,
                RemainingWork=work,
                Start=steps[0].start,
                Units=f"{max(step.units for step in steps):f}",
                Work=work,
                WorkContour=_CONTOURED if len(steps) > 1 else None,
            )
            for start, finish, _, minutes in steps if len(steps) > 1 else ():
                dates = {"Start": start, "Finish": finish}
                add(
                    element,
                    "TimephasedData",
                    Type=REMAINING_WORK,
                    UID=uid,
                    **dates,
                    Unit=_BY_DAY,
                    Value=duration_of(minutes),
                )


def _steps(
    project: Project, activity: Activity, clock: WorkTime, placement: Placement
) -> dict[str, list[_Step]]:
    """By resource, from its first work to its last. A part on another calendar keeps its dates."""
    timeline, start = project.timeline, placement.spans[activity.id].start
    changes: dict[str, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for resource, (units, offset, duration, calendar) in activity.parts():
        begin, end = (
            timeline.worked(activity.calendar, t) for t in timeline.span(calendar, start, offset, duration)
        )
        changes[resource][begin] += units
        changes[resource][end] -= units
    steps: dict[str, list[_Step]] = defaultdict(list)
    for resource, by_time in changes.items():
        units = Decimal(0)
        for begin, end in pairwise(sorted(own for own, change in by_time.items() if change)):
            units += by_time[begin]
            ticks = timeline.resumes(activity.calendar, begin), timeline.reaches(activity.calendar, end)
            place = placement.between(*ticks, activity.calendar)
            steps[resource].append(_Step(*place, units, units * clock.between(*place)))
    return steps
