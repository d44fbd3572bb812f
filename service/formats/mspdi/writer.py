"""Writes any project as a new MS Project file."""

from collections import defaultdict
from datetime import datetime
from typing import Any

from lxml import etree

from lowpeak.service.formats.decoding.markup import Element
from lowpeak.service.formats.exporting.lag_notes import lag_summary
from lowpeak.service.formats.exporting.placement import Place, Placement
from lowpeak.service.formats.mspdi.elements import (
    FIXED_DURATION,
    NAMESPACE,
    START_NO_EARLIER_THAN,
    add,
    add_fields,
    clock_time,
    duration_of,
    serialised,
)
from lowpeak.service.formats.mspdi.holds import CONSTRAINT_NAMES, named_uid
from lowpeak.service.formats.mspdi.limits import (
    FIRST_DAY,
    LAST_MINUTE,
    MOST_SHIFTS,
    MOST_UID,
    check_dates,
    check_links,
    free_uids,
    is_uid,
)
from lowpeak.service.formats.mspdi.names import Names
from lowpeak.service.formats.mspdi.new_parts import (
    steps_of,
    write_assignments,
    write_calendar,
    write_resources,
)
from lowpeak.service.formats.mspdi.outline import in_outline_order, outline_fields
from lowpeak.service.formats.mspdi.reader import LINK_CODES
from lowpeak.service.formats.mspdi.shifts import has_too_many_shifts, in_fewer_shifts
from lowpeak.service.formats.options import Order
from lowpeak.service.formats.plans.holds import CONSTRAINT, Marks, Replacement, Setting
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK, WorkTime, length_of, usual_hours
from lowpeak.service.project.calendar import Calendar
from lowpeak.service.project.model import Activity, Link, Project, WbsElement, is_to_finish
from lowpeak.service.project.phrases import listed, quoted
from lowpeak.service.project.timeline import Name
from lowpeak.service.results.records import Scheduled

_TEXT_1 = 188743731
_IN_HOURS, _IN_ELAPSED_HOURS, _IN_DAYS = 5, 6, 7
#: The schema requires one, though the file holds no money. This is the only one that it names.
_CURRENCY = "USD"
_LINK_TYPES = {kind: code for code, kind in LINK_CODES.items()}


class NewMspdi:
    def __init__(self, project: Project, result: Scheduled, calendar: Calendar, order: Order) -> None:
        self._project, self._result, self._calendar = project, result, calendar
        self._placement = Placement(project, result["schedule"], calendar, order)
        self._places = self._placement.places
        self._start = min(calendar.start_of(0), *(place.start for place in self._places.values()))
        self._finish = max(place.finish for place in self._places.values())
        check_dates(self._start, self._finish)
        self._names = Names(project)
        self._notes = [*self._names.notes, *lag_summary(project)]
        named: dict[Name, Calendar] = dict([(None, calendar), *project.calendars.items()])
        self._clocks = {name: self._clock(name, each) for name, each in named.items()}
        self._calendar_uids = {name: uid for uid, name in enumerate(self._clocks, 1)}
        self._by_id = {activity.id: activity for activity in project.activities}
        self._usual = usual_hours(calendar.week)
        self._day = length_of(self._usual)
        self._outline = in_outline_order(project.activities, project.wbs)
        self._uids = {a.id: int(a.id) for a in project.activities if is_uid(a.id)}
        self._free_uids = free_uids(set(self._uids.values()))
        others = [a.id for a, _ in in_outline_order(project.activities) if a.id not in self._uids]
        self._uids |= {name: next(self._free_uids) for name in others}
        if large := [name for name in others if name.isdecimal() and int(name) > MOST_UID]:
            self._notes.append(
                f"MS Project takes no Unique ID above {MOST_UID:,}, so these ids are only in the column "
                f"Activity ID (Text1): {listed(large)}."
            )

    def _clock(self, name: Name, calendar: Calendar) -> WorkTime:
        """As the file has it. Durations, lags and work are all measured on this."""
        clock = WorkTime(self._names.calendars[name], calendar.week, calendar.exceptions)
        if not has_too_many_shifts(clock):
            return clock
        moments: set[datetime] = set()
        for activity in self._project.work:
            if activity.calendar == name:
                moments.update(self._places[activity.id])
                for steps in steps_of(self._project, activity, clock, self._placement).values():
                    moments.update(moment for step in steps for moment in (step.start, step.finish))
        fewer, longer_days = in_fewer_shifts(clock, moments)
        note = (
            f"MS Project takes {MOST_SHIFTS} shifts a day, so some are joined in the calendar "
            f"{quoted(clock.name)}. Every task keeps its start and finish, and every day its hours of work"
        )
        if longer_days:
            note += f", but for these, where a break counts as work: {listed(map(str, longer_days))}"
        self._notes.append(f"{note}.")
        return fewer

    def write(self) -> tuple[bytes, list[str]]:
        """With notes of what MS Project could not take as it was. The project's own summary has them too."""
        check_links({a.id: [link.id for link in self._links(a)] for a in self._project.activities})
        root = etree.Element(f"{{{NAMESPACE}}}Project", nsmap={None: NAMESPACE})  # type: ignore[dict-item]
        add_fields(
            root,
            SaveVersion=14,
            Title=self._names.title.name or None,
            ScheduleFromStart=True,
            StartDate=self._start,
            FinishDate=self._finish,
            CurrencyCode=_CURRENCY,
            CalendarUID=1,
            DefaultStartTime=clock_time(self._usual[0][0]),
            DefaultFinishTime=clock_time(self._usual[-1][1]),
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
        calendars = add(root, "Calendars")
        for name, clock in self._clocks.items():
            write_calendar(calendars, self._calendar_uids[name], clock)
        tasks = add(root, "Tasks")
        places, last_uid = self._wbs_places(), max(self._uids.values())
        has_room = last_uid + len(self._outline) <= MOST_UID
        for row, (member, number) in enumerate(self._outline, 1):
            if isinstance(member, Activity):
                self._write_task(tasks, member, row, number)
            else:
                uid = last_uid + row if has_room else next(self._free_uids)
                self._write_wbs(tasks, member, places[member.id], uid, row, number)
        self._notes += write_resources(
            root, self._project, self._names, self._result["capacities"], self._placement
        )
        work = [
            a for a, _ in self._outline if isinstance(a, Activity) and a.id not in self._project.summaries
        ]
        write_assignments(
            root,
            self._project,
            [(a, self._uids[a.id], self._clocks[a.calendar]) for a in work],
            self._placement,
        )
        if self._notes:
            self._write_notes(tasks)
        etree.indent(root, "\t")
        return serialised(root), self._notes

    def _write_notes(self, tasks: Element) -> None:
        """A file's own notes are those of its summary, which is the first task and has UID 0."""
        summary = _add_task(
            tasks,
            0,
            0,
            self._names.title.name or "Project",
            OutlineNumber="0",
            OutlineLevel=0,
            Start=self._start,
            Finish=self._finish,
            Duration=duration_of(self._clocks[None].between(self._start, self._finish)),
            Summary=True,
            Notes="\n".join([*self._notes, *self._names.originals_without_notes]),
        )
        tasks.insert(0, summary)

    def _wbs_places(self) -> dict[str, Place]:
        under: dict[str | None, list[Place]] = defaultdict(list)
        for activity in self._project.activities:
            if activity.parent is None:
                under[activity.wbs].append(self._places[activity.id])
        places = {}
        for element in reversed(self._project.wbs):
            if parts := under[element.id]:
                places[element.id] = Place(min(p.start for p in parts), max(p.finish for p in parts))
                under[element.parent].append(places[element.id])
        return places

    def _write_wbs(
        self, parent: Element, element: WbsElement, place: Place, uid: int, row: int, number: str
    ) -> None:
        label = self._names.task(element)
        _add_task(
            parent,
            uid,
            row,
            label.name,
            WBS=label.id,
            **outline_fields(number),
            Start=place.start,
            Finish=place.finish,
            Duration=duration_of(self._clocks[None].between(*place)),
            Summary=True,
            Notes=label.notes,
        )

    def _write_task(self, parent: Element, activity: Activity, row: int, number: str) -> None:
        start, finish = self._places[activity.id]
        minutes = self._clocks[activity.calendar].between(start, finish)
        is_summary = activity.id in self._project.summaries
        links = self._links(activity)
        is_free = is_summary or self._starts_there(activity, links)
        if not is_free and (leader := self._leader(activity, links)):
            links, is_free = [*links, Link(leader)], True
            marks = Marks(follows=named_uid(self._uids[leader]))
        else:
            marks = Marks() if is_free else self._marks(activity, start)
        label = self._names.task(activity)
        task = _add_task(
            parent,
            self._uids[activity.id],
            row,
            label.name,
            **outline_fields(number),
            Start=start,
            Finish=finish,
            Duration=duration_of(minutes),
            DurationFormat=_IN_HOURS if minutes % self._day else _IN_DAYS,
            EffortDriven=False,
            Milestone=not minutes and not is_summary,
            Summary=is_summary,
            PercentComplete=0,
            ActualDuration=duration_of(0),
            RemainingDuration=duration_of(minutes),
            ConstraintType=0 if is_free else START_NO_EARLIER_THAN,
            CalendarUID=-1 if activity.calendar is None else self._calendar_uids[activity.calendar],
            ConstraintDate=None if is_free else start,
            Deadline=self._deadline(activity),
            IgnoreResourceCalendar=None if activity.calendar is None else True,
            Notes="\n".join(filter(None, (label.notes, *marks.sentences()))) or None,
        )
        for link in links:
            lag, unit = self._lag(link, activity)
            add(
                task,
                "PredecessorLink",
                PredecessorUID=self._uids[link.id],
                Type=_LINK_TYPES[link.type],
                CrossProject=False,
                LinkLag=10 * lag,
                LagFormat=unit,
            )
        add(task, "ExtendedAttribute", FieldID=_TEXT_1, Value=label.id)

    def _marks(self, activity: Activity, start: datetime) -> Marks:
        """None where the constraint is the project's own: a fixed start, or an earliest one that it is at."""
        earliest, kind = activity.not_before, CONSTRAINT_NAMES[START_NO_EARLIER_THAN]
        if activity.own_start is not None or earliest == self._placement.spans[activity.id].start:
            return Marks()
        former = Setting(kind, self._placement.axis.start_of(earliest)) if earliest else Setting()
        return Marks({CONSTRAINT: Replacement(Setting(kind, start), former)})

    def _deadline(self, activity: Activity) -> datetime | None:
        """One after MS Project's last day could bind nothing there."""
        axis = self._placement.axis
        if activity.finish_by is None or activity.finish_by > axis.finish_period(LAST_MINUTE):
            return None
        return axis.finish_of(activity.finish_by)

    def _links(self, activity: Activity) -> list[Link]:
        """MS Project takes one link between two tasks, and none to a summary's finish."""
        is_summary = activity.id in self._project.summaries
        kept = {
            link.id: link
            for link in reversed(activity.predecessors)
            if not is_to_finish(link.type) or not is_summary
        }
        return list(reversed(kept.values()))

    def _starts_there(self, activity: Activity, links: list[Link]) -> bool:
        """Whether a link, its summary's link or the project's start puts it where it is."""
        clock, place, above = self._clocks[activity.calendar], self._places[activity.id], activity.parent
        while above is not None:
            summary = self._by_id[above]
            links = [*links, *(link for link in self._links(summary) if not link.lag)]
            above = summary.parent
        for link in links:
            lag, unit = self._lag(link, activity)
            runs_on = ROUND_THE_CLOCK if unit == _IN_ELAPSED_HOURS else clock
            ready = runs_on.after(self._places[link.id].linked_from(link.type), lag)
            if not clock.between(ready, place.linked_to(link.type)):
                return True
        return not links and not clock.between(self._start, place.start)

    def _leader(self, activity: Activity, links: list[Link]) -> str | None:
        clock, start = self._clocks[activity.calendar], self._places[activity.id].start
        unlinked = (
            name for name in self._placement.leaders.get(activity.id, ()) if all(k.id != name for k in links)
        )
        return next((name for name in unlinked if not clock.between(self._places[name].finish, start)), None)

    def _lag(self, link: Link, activity: Activity) -> tuple[int, int]:
        """In minutes, and its format. MS Project runs it on the successor's calendar, unless it is elapsed.

        It is no longer than the time between the two here, so that a short day cannot make it push. A lead
        reaches back no further than MS Project's first day.
        """
        is_elapsed = bool(link.lag) and self._clocks[link.calendar].content == ROUND_THE_CLOCK.content
        clock = ROUND_THE_CLOCK if is_elapsed else self._clocks[activity.calendar]
        tail = self._places[link.id].linked_from(link.type)
        head = self._places[activity.id].linked_to(link.type)
        period = self._calendar.period_minutes or length_of(usual_hours(self._clocks[link.calendar].week))
        lag = min(max(link.lag * period, clock.between(tail, FIRST_DAY)), clock.between(tail, head))
        return lag, _IN_ELAPSED_HOURS if is_elapsed else _IN_HOURS if lag % self._day else _IN_DAYS


def _add_task(parent: Element, uid: int, row: int, name: str, **fields: Any) -> Element:
    """The schema fixes the order of a task's fields, and these come first."""
    kind: dict[str, Any] = {"Active": True, "Manual": False, "Type": FIXED_DURATION, "IsNull": False}
    return add(parent, "Task", UID=uid, ID=row, Name=name, **kind, **fields)
