"""Which of a plan's calendars its project gets, and which of those is the default."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from datetime import date, datetime, timedelta

from lowpeak.service.formats.decoding.sizes import check_size
from lowpeak.service.formats.plans.plan import Plan, Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import WorkTime, any_of, midnight
from lowpeak.service.project import limits
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.mixed_timeline import shift_lengths, timeline_of
from lowpeak.service.project.phrases import date_text
from lowpeak.service.project.timeline import Name, Timeline

#: Stands in for the start of a plan that has no dates.
ANY_MONDAY = datetime(2001, 1, 1)


class PlanCalendars:
    """Those that work to come runs on. Finished work needs none of its own."""

    def __init__(self, plan: Plan, leaves: Sequence[Task], warnings: ImportWarnings) -> None:
        self._main = plan.calendar
        first = min(filter(None, map(_earliest_moment, leaves)), default=None)
        self.is_dated = first is not None and plan.unit_minutes is None
        self.first_day = (first or ANY_MONDAY).date()
        self._choose(plan, leaves, date.max)
        reach = limits.MAX_CALENDAR_REACH // len(self._names) - 1
        check_size(len(self._names) - 1, limits.MAX_CALENDARS, "different calendars in use")
        last = max((day for calendar in self._names for day in calendar.exceptions), default=self.first_day)
        if self.is_mixed and (last - self.first_day).days > reach:
            last = self.first_day + timedelta(reach)
            day = date_text(last.isoformat())
            warnings.add("left-out", f"With so many calendars, holidays after {day} were left out")
            self._choose(plan, leaves, last)
        #: Works whenever any of them does.
        self.axis = any_of(list(self._names)) if self.is_mixed else self.default

    def _choose(self, plan: Plan, leaves: Sequence[Task], last_day: date) -> None:
        self._last_day = last_day
        self._alike: dict[WorkTime | None, WorkTime] = {}
        self._by_content: dict[Hashable, WorkTime] = {}
        uses = Counter({self.shared(None): 0})
        for task in leaves:
            if not (task.calendar and task.calendar.is_elapsed):
                to_come = task.progress != "finished" and task.minutes > 0
                uses[self.shared(task.calendar)] += len(leaves) if to_come else 1
        self.default = uses.most_common(1)[0][0]
        self._names: dict[WorkTime, Name] = {self.default: None}
        summaries = {task.parent for task in plan.tasks}
        for task in plan.tasks if self.is_dated else ():
            for calendar in map(self.shared, _calendars_of(task, task.id in summaries)):
                if calendar not in self._names:
                    name = calendar.name[: limits.MAX_ID_LENGTH - 10]
                    is_free = name and name not in self._names.values()
                    self._names[calendar] = name if is_free else f"{name}#{len(self._names)}"

    @property
    def is_mixed(self) -> bool:
        return len(self._names) > 1

    def shared(self, calendar: WorkTime | None) -> WorkTime:
        """One object for all that work the same time. None is the plan's main calendar."""
        if calendar not in self._alike:
            trimmed = (calendar or self._main).within(self.first_day, self._last_day)
            self._alike[calendar] = self._by_content.setdefault(trimmed.content, trimmed)
        return self._alike[calendar]

    def kept(self, calendar: WorkTime | None) -> WorkTime:
        """Itself if the project has it, and otherwise the default."""
        shared = self.shared(calendar)
        return shared if shared in self._names else self.default

    def name_of(self, kept: WorkTime) -> Name:
        return self._names.get(kept)

    def position(self, kept: WorkTime, moment: datetime) -> int:
        return kept.between(midnight(self.first_day), moment)

    def day_lengths(self) -> set[int]:
        """In minutes: of every working day, and of every shift in which the same calendars work."""
        calendars = list(self._names)
        odd_days = {day for calendar in calendars for day in calendar.exceptions}
        days = {tuple(calendar.week[weekday] for calendar in calendars) for weekday in range(7)}
        days |= {tuple(calendar.hours_on(day) for calendar in calendars) for day in odd_days}
        whole_days = {sum(shift_lengths([day])) for day in days if any(day)}
        return whole_days | set(shift_lengths(days))

    def timeline(self, period: int | None) -> Timeline:
        named = {name: calendar.as_calendar(self.first_day, period) for calendar, name in self._names.items()}
        return timeline_of(named.pop(None), {name: calendar for name, calendar in named.items() if name})

    def as_document(self, period: int | None) -> Document:
        spelt = {None: "day", 60: "hour", 1: "minute"}.get(period, period)
        default = {"start": self.first_day.isoformat(), "period": spelt, **self.default.as_document()}
        others = {name: calendar.as_document() for calendar, name in self._names.items() if name}
        return {"calendar": default} | ({"calendars": others} if others else {})


def _calendars_of(task: Task, is_summary: bool) -> Iterator[WorkTime | None]:
    if task.progress == "finished":
        return
    if not is_summary and (task.minutes_left or task.milestone == "start"):
        yield task.calendar
        yield from (a.calendar for a in task.assignments if a.calendar and task.minutes_left)
    yield from (link.calendar for link in task.links if link.lag or link.max_lag)


def _earliest_moment(task: Task) -> datetime | None:
    floor = max(filter(None, (task.project_start, task.status_date)), default=None)
    stands = task.progress != "unstarted" or task.placed_by_hand or floor is None
    fixed = [moment for _, rule, moment in task.constraints if rule == "mandatory" or floor is None]
    return min(filter(None, (floor, task.start if stands else None, *fixed)), default=None)
