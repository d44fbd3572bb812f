"""Writes any project as a new MS Project file."""

import re
from collections.abc import Sequence
from decimal import Decimal

from lxml import etree

from service.formats.markup import Element
from service.formats.mspdi.elements import NAMESPACE, START_NO_EARLIER_THAN, add, add_fields, serialised
from service.formats.mspdi.reader import LINK_CODES
from service.formats.placement import places_of
from service.formats.worktime import WorkTime, length_of, midnight
from service.project.calendar import Calendar, Hours
from service.project.model import Activity, Project
from service.results.records import Scheduled

_TEXT_1 = 188743731
_FIXED_DURATION, _WORK_RESOURCE, _IN_HOURS, _IN_DAYS = 1, 1, 5, 7
_LINK_TYPES = {kind: code for code, kind in LINK_CODES.items()}


class NewMspdi:
    def __init__(self, project: Project, result: Scheduled, calendar: Calendar) -> None:
        self._project, self._result, self._calendar = project, result, calendar
        self._clock = WorkTime("", calendar.week, calendar.exceptions)
        self._places = places_of(result["schedule"], calendar)
        self._usual = max(filter(None, calendar.week), key=calendar.week.count)
        self._day = length_of(self._usual)
        self._outline = _in_outline_order(project.activities)
        # An id that can be a UID stays one. UID 0 is the project's own summary.
        self._uids = {a.id: int(a.id) for a in project.activities if re.fullmatch("[1-9][0-9]{0,8}", a.id)}
        others = [activity.id for activity, _ in self._outline if activity.id not in self._uids]
        self._uids |= {name: uid for uid, name in enumerate(others, max(self._uids.values(), default=0) + 1)}

    def write(self) -> bytes:
        root = etree.Element(f"{{{NAMESPACE}}}Project", nsmap={None: NAMESPACE})  # type: ignore[dict-item]
        add_fields(
            root,
            SaveVersion=14,
            Title=self._project.name,
            ScheduleFromStart=True,
            StartDate=self._calendar.start_of(0),
            FinishDate=max(place.finish for place in self._places.values()),
            CalendarUID=1,
            DefaultStartTime=_clock_time(self._usual[0][0]),
            DefaultFinishTime=_clock_time(self._usual[-1][1]),
            MinutesPerDay=self._day,
            MinutesPerWeek=sum(map(length_of, self._calendar.week)),
            DurationFormat=_IN_DAYS,
            HonorConstraints=True,
        )
        add(
            add(root, "ExtendedAttributes"),
            "ExtendedAttribute",
            FieldID=_TEXT_1,
            FieldName="Text1",
            Alias="Activity ID",
        )
        self._write_calendar(add(root, "Calendars"))
        tasks = add(root, "Tasks")
        for row, (activity, number) in enumerate(self._outline, 1):
            self._write_task(tasks, activity, row, number)
        self._write_resources(add(root, "Resources"), add(root, "Assignments"))
        etree.indent(root, "\t")
        return serialised(root)

    def _write_calendar(self, parent: Element) -> None:
        calendar = add(
            parent, "Calendar", UID=1, Name="Project calendar", IsBaseCalendar=True, BaseCalendarUID=-1
        )
        days = add(calendar, "WeekDays")
        for day_type in range(1, 8):
            _write_hours(add(days, "WeekDay", DayType=day_type), self._calendar.week[(day_type - 2) % 7])
        exceptions = add(calendar, "Exceptions") if self._calendar.exceptions else calendar
        for day, hours in self._calendar.exceptions.items():
            exception = add(exceptions, "Exception", EnteredByOccurrences=False)
            add(
                exception,
                "TimePeriod",
                FromDate=midnight(day),
                ToDate=midnight(day).replace(hour=23, minute=59),
            )
            add_fields(exception, Occurrences=1, Type=1)
            _write_hours(exception, hours)

    def _minutes(self, activity: Activity) -> int:
        start, finish = self._places[activity.id]
        return self._clock.position(finish) - self._clock.position(start)

    def _write_task(self, parent: Element, activity: Activity, row: int, number: str) -> None:
        (start, finish), minutes = self._places[activity.id], self._minutes(activity)
        is_summary = activity.id in self._project.summaries
        task = add(
            parent,
            "Task",
            UID=self._uids[activity.id],
            ID=row,
            Name=activity.name or activity.id,
            Active=True,
            Manual=False,
            Type=_FIXED_DURATION,
            IsNull=False,
            OutlineNumber=number,
            OutlineLevel=number.count(".") + 1,
            Start=start,
            Finish=finish,
            Duration=_duration(minutes),
            DurationFormat=_IN_HOURS if minutes % self._day else _IN_DAYS,
            EffortDriven=False,
            Milestone=not minutes and not is_summary,
            Summary=is_summary,
            PercentComplete=0,
            ActualDuration=_duration(0),
            RemainingDuration=_duration(minutes),
            ConstraintType=0 if is_summary else START_NO_EARLIER_THAN,
            CalendarUID=-1,
            ConstraintDate=None if is_summary else start,
            Deadline=None if activity.finish_by is None else self._calendar.finish_of(activity.finish_by),
        )
        # MS Project takes one link between two tasks, and none to a summary's finish.
        links = {
            link.id: link for link in reversed(activity.predecessors) if link.type[1] == "S" or not is_summary
        }
        for link in reversed(links.values()):
            lag = link.lag * (self._calendar.period_minutes or self._day)
            add(
                task,
                "PredecessorLink",
                PredecessorUID=self._uids[link.id],
                Type=_LINK_TYPES[link.type],
                CrossProject=False,
                LinkLag=10 * lag,
                LagFormat=_IN_HOURS if lag % self._day else _IN_DAYS,
            )
        add(task, "ExtendedAttribute", FieldID=_TEXT_1, Value=activity.id)

    def _write_resources(self, resources: Element, assignments: Element) -> None:
        uids = {resource.id: uid for uid, resource in enumerate(self._project.resources, 1)}
        for resource in self._project.resources:
            uid, capacity = uids[resource.id], self._result["capacities"][resource.id]
            name = resource.name or resource.id
            add(
                resources,
                "Resource",
                UID=uid,
                ID=uid,
                Name=name,
                Type=_WORK_RESOURCE,
                IsNull=False,
                MaxUnits=capacity,
            )
        work = [a for a, _ in self._outline if a.duration and a.id not in self._project.summaries]
        demands = [(activity, *pair) for activity in work for pair in activity.demands.items() if pair[1]]
        for uid, (activity, resource_id, units) in enumerate(demands, 1):
            (start, finish), effort = self._places[activity.id], _duration(units * self._minutes(activity))
            add(
                assignments,
                "Assignment",
                UID=uid,
                TaskUID=self._uids[activity.id],
                ResourceUID=uids[resource_id],
                Finish=finish,
                RegularWork=effort,
                RemainingWork=effort,
                Start=start,
                Units=f"{Decimal(units):f}",
                Work=effort,
            )


def _in_outline_order(activities: Sequence[Activity]) -> list[tuple[Activity, str]]:
    """Each summary straight before its members, with their outline numbers."""
    members: dict[str | None, list[Activity]] = {}
    for activity in activities:
        members.setdefault(activity.parent, []).append(activity)
    ordered: list[tuple[Activity, str]] = []

    def visit(parent: str | None, prefix: str) -> None:
        for place, activity in enumerate(members.get(parent, ()), 1):
            ordered.append((activity, f"{prefix}{place}"))
            visit(activity.id, f"{prefix}{place}.")

    visit(None, "")
    return ordered


def _write_hours(day: Element, hours: Hours) -> None:
    add_fields(day, DayWorking=bool(hours))
    shifts = add(day, "WorkingTimes") if hours else day
    for begin, end in hours:
        add(shifts, "WorkingTime", FromTime=_clock_time(begin), ToTime=_clock_time(end))


def _clock_time(minute: int) -> str:
    return f"{minute // 60 % 24:02}:{minute % 60:02}:00"


def _duration(minutes: int | Decimal) -> str:
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"PT{whole // 60}H{whole % 60}M{seconds}S"
