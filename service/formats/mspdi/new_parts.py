"""The calendars, resources and assignments of a new MS Project file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import count, pairwise
from typing import NamedTuple

from lowpeak.service.formats.decoding.markup import Element
from lowpeak.service.formats.exporting.placement import Placement
from lowpeak.service.formats.mspdi.elements import REMAINING_WORK, add, add_fields, clock_time, duration_of
from lowpeak.service.formats.mspdi.limits import (
    FIRST_DAY,
    LAST_MINUTE,
    MOST_AVAILABILITY_PERIODS,
    MOST_UNITS,
    MOST_WORK_HOURS,
    check_amount,
)
from lowpeak.service.formats.mspdi.names import Names
from lowpeak.service.formats.plans.worktime import WorkTime, midnight
from lowpeak.service.project.calendar import Hours
from lowpeak.service.project.model import Activity, Project, Resource
from lowpeak.service.project.phrases import listed, quoted

_MATERIAL, _WORK_RESOURCE, _CONTOURED, _BY_DAY = 0, 1, 8, 2


class Step(NamedTuple):
    start: datetime
    finish: datetime
    units: Decimal
    work: Decimal


class _Change(NamedTuple):
    """From this moment on, a resource has so many units."""

    since: datetime
    units: Decimal


def write_calendar(parent: Element, uid: int, clock: WorkTime) -> None:
    calendar = add(parent, "Calendar", UID=uid, Name=clock.name, IsBaseCalendar=True, BaseCalendarUID=-1)
    days = add(calendar, "WeekDays")
    for day_type in range(1, 8):
        _write_hours(add(days, "WeekDay", DayType=day_type), clock.week[(day_type - 2) % 7])
    odd_days = clock.within(FIRST_DAY.date(), LAST_MINUTE.date()).exceptions
    exceptions = add(calendar, "Exceptions") if odd_days else calendar
    for day, hours in odd_days.items():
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
    root: Element, project: Project, names: Names, capacities: Mapping[str, int], placement: Placement
) -> list[str]:
    """Returns a note if availability had to be simplified."""
    parent, simplified = add(root, "Resources") if project.resources else root, []
    for uid, resource in enumerate(project.resources, 1):
        label, capacity = names.resources[resource.id], capacities[resource.id]
        check_amount(capacity, MOST_UNITS, f"units of {quoted(resource.id)}")
        element = add(
            parent,
            "Resource",
            UID=uid,
            ID=uid,
            Name=label.name,
            Type=_WORK_RESOURCE if resource.renewable else _MATERIAL,
            IsNull=False,
            MaxUnits=capacity if resource.renewable else None,
            Notes=label.notes,
        )
        if not resource.available:
            continue
        changes = _availability(resource, capacity, placement)
        if len(changes) > MOST_AVAILABILITY_PERIODS:
            last = MOST_AVAILABILITY_PERIODS - 1
            changes[last:] = [_Change(changes[last].since, max(change.units for change in changes[last:]))]
            simplified.append(f"{quoted(label.name)} from {changes[last].since.date()}")
        _write_availability(add(element, "AvailabilityPeriods"), changes)
    note = (
        f"MS Project takes {MOST_AVAILABILITY_PERIODS} periods of availability for a resource, "
        f"so the later ones are joined at their greatest units: {listed(simplified)}."
    )
    return [note] if simplified else []


def _write_availability(parent: Element, changes: list[_Change]) -> None:
    """The periods must cover all time, as a resource has no units outside them."""
    ends = [*(moment - timedelta(minutes=1) for moment, _ in changes[1:]), LAST_MINUTE]
    for (begin, units), end in zip(changes, ends, strict=True):
        add(parent, "AvailabilityPeriod", AvailableFrom=begin, AvailableTo=end, AvailableUnits=f"{units:f}")


def _availability(resource: Resource, capacity: int, placement: Placement) -> list[_Change]:
    too_late = placement.axis.finish_period(LAST_MINUTE) + 1

    def moment(time: int) -> datetime:
        start = placement.axis.start_of(min(time, too_late))
        return FIRST_DAY if not time else start if placement.axis.period_minutes else midnight(start)

    units_from = {FIRST_DAY: Decimal(capacity)}
    for begin, end, units in resource.available:
        units_from[moment(begin)] = min(units, Decimal(capacity))
        units_from |= {} if end is None else {moment(end): Decimal(capacity)}
    changes: list[_Change] = []
    for since, units in units_from.items():
        if since < LAST_MINUTE and not (changes and changes[-1].units == units):
            changes.append(_Change(since, units))
    return changes


def write_assignments(
    root: Element, project: Project, tasks: Iterable[tuple[Activity, int, WorkTime]], placement: Placement
) -> None:
    """Each task comes with its UID and its calendar."""
    parent, numbers = add(root, "Assignments"), count(1)
    uids = {resource.id: uid for uid, resource in enumerate(project.resources, 1)}
    for activity, task_uid, clock in tasks:
        for resource, steps in steps_of(project, activity, clock, placement).items():
            peak, total = max(step.units for step in steps), sum(step.work for step in steps)
            assignment = f"{quoted(resource)} on {quoted(activity.id)}"
            check_amount(peak, MOST_UNITS, f"units of {assignment}")
            check_amount(Decimal(total) / 60, MOST_WORK_HOURS, f"hours of {assignment}")
            uid, work = next(numbers), duration_of(total)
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
                Units=f"{peak:f}",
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
        for resource, total in activity.uses.items():
            check_amount(total, MOST_UNITS, f"units of {quoted(resource)} on {quoted(activity.id)}")
            # MS Project keeps a material's quantity as so many hours of work.
            (start, finish), work = placement.places[activity.id], duration_of(total * 60)
            keys = {"UID": next(numbers), "TaskUID": task_uid, "ResourceUID": uids[resource]}
            add(
                parent,
                "Assignment",
                **keys,
                Finish=finish,
                RemainingWork=work,
                Start=start,
                Units=f"{total:f}",
                Work=work,
            )
    if not len(parent):
        root.remove(parent)  # The schema wants no empty list.


def steps_of(
    project: Project, activity: Activity, clock: WorkTime, placement: Placement
) -> dict[str, list[Step]]:
    """By resource, from its first work to its last. A part on another calendar keeps its dates."""
    timeline, start = project.timeline, placement.spans[activity.id].start
    changes: dict[str, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for resource, part in activity.parts():
        begin, end = (timeline.worked(activity.calendar, t) for t in activity.span_of(part, start, timeline))
        changes[resource][begin] += part.units
        changes[resource][end] -= part.units
    steps: dict[str, list[Step]] = defaultdict(list)
    for resource, by_time in changes.items():
        units = Decimal(0)
        for begin, end in pairwise(sorted(own for own, change in by_time.items() if change)):
            units += by_time[begin]
            ticks = timeline.resumes(activity.calendar, begin), timeline.reaches(activity.calendar, end)
            place = placement.between(*ticks, activity.calendar)
            steps[resource].append(Step(*place, units, units * clock.between(*place)))
    return steps
