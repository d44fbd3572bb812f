"""Measures each task on its own calendar, in working minutes from the plan's first day."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Literal

from lowpeak.service.formats.conversion.calendars import PlanCalendars
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.plans.plan import End, Plan, Task, TaskLink
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import WorkTime, midnight
from lowpeak.service.project import limits
from lowpeak.service.project.model import Part, is_from_finish
from lowpeak.service.project.timeline import Name

_A_SECOND = Decimal(1) / 60


@dataclass(slots=True)
class Arc:
    predecessor: str
    type: str
    lag: int
    calendar: Name = None
    #: False where the project lacks its calendar, so that it need not set the period.
    exact: bool = True
    #: For a lag from the start of work under way: when that work started, on the lag's calendar.
    running_since: int | None = None
    may_idle: bool = False
    max_lag: int | None = None


@dataclass(slots=True)
class Draft:
    """An activity in the making. Its times are own minutes until `periods.rescale`, and ticks after."""

    task: Task
    is_summary: bool
    arcs: list[Arc] = field(default_factory=list)
    calendar: Name = None
    duration: int = 0
    exact: bool = True
    #: The project's start or status date, or where the task was placed by hand.
    floor: int = 0
    not_before: int | None = None
    finish_by: int | None = None
    #: `past` and `mandatory` hold at `floor`; the others there, or as soon as their links allow.
    pin: Literal["past", "mandatory", "resumed", "held"] | None = None
    stored_start: int | None = None
    milestone: End | None = None
    #: By resource. `demands.py` sets them.
    parts: dict[str, list[Part]] = field(default_factory=dict)
    #: The early dates, and whether it takes the floor to hold them there. `forward_pass` sets these.
    early: int = 0
    finish: int = 0
    rests_on_floor: bool = False

    @property
    def opens_work(self) -> bool:
        """Any other milestone may stand where its calendar does not work, so it is measured on the axis."""
        return self.duration > 0 or self.milestone == "start"


class Measure:
    def __init__(
        self, plan: Plan, summaries: set[str], calendars: PlanCalendars, warnings: ImportWarnings
    ) -> None:
        self._tasks = {task.id: task for task in plan.tasks}
        self._summaries, self._calendars, self._warnings = summaries, calendars, warnings
        self._dawn = midnight(calendars.first_day)

    def draft(self, task: Task) -> Draft:
        draft = Draft(task, task.id in self._summaries, [self._arc(link, task) for link in task.links])
        if draft.is_summary:
            return draft
        calendars, own = self._calendars, self._calendars.kept(task.calendar)
        begin = max(filter(None, (task.project_start, task.status_date)), default=None)
        if task.is_resumed:
            draft.pin, begin = "resumed", max(filter(None, (task.status_date, task.resume, task.start)))
        elif task.progress != "unstarted":
            draft.pin, begin = "past", task.start or begin
        elif (task.placed_by_hand or task.is_held) and task.start:
            begin = max(filter(None, (task.placed_at or task.start, task.status_date)))
        if draft.pin == "past" and task.start and task.finish:
            draft.duration, draft.exact = max(0, own.between(task.start, task.finish)), False
        else:
            draft.duration, draft.exact = self._length(task, task.start or begin or self._dawn)
        if not draft.duration:
            draft.milestone = self._milestone_end(draft, own)
        draft.calendar = calendars.name_of(own) if draft.opens_work else None
        ruler = own if draft.opens_work else calendars.axis
        draft.floor = calendars.position(ruler, begin) if begin else 0
        draft.stored_start = calendars.position(ruler, task.start) if task.start else None
        if draft.pin is None:
            draft.pin = "held" if task.is_held else None
            self._constrain(draft, ruler)
        elif draft.pin == "resumed":
            dates = (moment for end, rule, moment in task.constraints if end == "finish" and rule != "before")
            draft.floor = max(
                [draft.floor, *(calendars.position(ruler, date) - draft.duration for date in dates)]
            )
        return draft

    def _length(self, task: Task, since: datetime) -> tuple[int, bool]:
        if task.minutes_left < 0:
            raise refusal(f"Activity {task.name or task.id} has a negative duration.")
        minutes, given = self._whole(task.minutes_left, task), self._calendars.shared(task.calendar)
        if not minutes or given is self._calendars.kept(task.calendar):
            return minutes, True
        # Work that lies wholly in the default calendar's days off is still no milestone.
        return max(1, self._spanned(task, given, given.start_at(given.position(since)), minutes)), False

    def _arc(self, link: TaskLink, task: Task) -> Arc:
        calendars, before, lag = self._calendars, self._tasks[link.predecessor], self._whole(link.lag, task)
        given, kept = calendars.shared(link.calendar), calendars.kept(link.calendar)
        arc = Arc(before.id, link.type, lag, calendars.name_of(kept) if lag or link.max_lag else None)
        # What has started can no longer be brought closer.
        if link.max_lag is not None and task.progress == "unstarted":
            arc.max_lag = self._whole(link.max_lag, task)
        if (lag or arc.max_lag) and given is not kept:
            since = (before.finish if is_from_finish(link.type) else before.start) or self._dawn
            arc.lag, arc.exact = self._spanned(task, given, since, lag), False
            arc.max_lag = arc.max_lag and self._spanned(task, given, since, arc.max_lag)
        if before.is_resumed and before.start and not is_from_finish(link.type) and not link.is_remainder:
            arc.running_since = calendars.position(
                kept if lag or link.max_lag else calendars.default, before.start
            )
        return arc

    def _spanned(self, task: Task, calendar: WorkTime, since: datetime, minutes: int) -> int:
        """The default calendar's share of some minutes on one that the project lacks."""
        if task.progress != "finished":
            message = (
                f"The plan has no dates, so time on '{calendar.name}' is counted as if it began on a Monday"
            )
            self._warnings.add("other-calendar", message, [task.id])
        return self._calendars.default.between(since, calendar.after(since, minutes))

    def _whole(self, minutes: Decimal, task: Task) -> int:
        if abs(minutes) > limits.MAX_PERIODS:
            name = task.name or task.id
            raise refusal(f"Activity {name} has a duration or lag of over {limits.MAX_PERIODS:,} minutes.")
        whole = round(minutes) or int(minutes > 0)
        if abs(whole - minutes) > _A_SECOND:
            self._warnings.add("rounded", "Durations or lags were rounded to whole minutes", [task.id])
        return whole

    def _constrain(self, draft: Draft, ruler: WorkTime) -> None:
        status = self._calendars.position(ruler, draft.task.status_date or self._dawn)
        for end, rule, moment in draft.task.constraints:
            start = self._calendars.position(ruler, moment) - (draft.duration if end == "finish" else 0)
            if rule == "mandatory":
                # One that has passed moves to the status date. The finish that it misses gives the warning.
                draft.pin, draft.floor, draft.not_before = "mandatory", max(start, status), None
                draft.finish_by = start + draft.duration if start < status else None
                return
            if rule != "before":
                draft.not_before = max(start, draft.not_before or 0)
            if rule != "after":
                finish = start + draft.duration
                draft.finish_by = finish if draft.finish_by is None else min(finish, draft.finish_by)

    def _milestone_end(self, draft: Draft, own: WorkTime) -> End | None:
        task, is_mixed = draft.task, self._calendars.is_mixed
        end = task.milestone
        if end is None and task.start is not None:
            opening, closing = (at(own.position(task.start)) for at in (own.start_at, own.finish_at))
            is_that_day = opening.date() == task.start.date() and closing != task.start
            may_wait = not is_mixed or task.start == midnight(task.start)
            end = "start" if opening == task.start or (is_that_day and may_wait) else "finish"
        # What has happened, or has no calendar in the project, must not wait for working time.
        stands = draft.pin == "past" or own is not self._calendars.shared(task.calendar)
        return None if is_mixed and stands and end == "start" else end
