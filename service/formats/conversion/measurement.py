"""Measures tasks on the plan's one calendar, in working minutes from its first day."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from service.formats.plan import End, Plan, Task, TaskLink
from service.formats.refusal import refusal
from service.formats.warnings import ImportWarnings
from service.formats.worktime import ROUND_THE_CLOCK, WorkTime, midnight
from service.project import limits

#: Stands in for the start of a plan that has no dates.
ANY_MONDAY = datetime(2001, 1, 1)
_A_SECOND = Decimal(1) / 60


@dataclass(slots=True)
class Arc:
    predecessor: str
    type: str
    lag: int
    #: False where it came from another calendar, so that it need not set the period.
    exact: bool = True


@dataclass(slots=True)
class Draft:
    """An activity in the making. Its times are minutes until `periods.rescale`, and periods after."""

    task: Task
    is_summary: bool
    arcs: list[Arc] = field(default_factory=list)
    duration: int = 0
    exact: bool = True
    #: The project's start or status date, or where the task was placed by hand.
    floor: int = 0
    not_before: int | None = None
    finish_by: int | None = None
    #: `past` and `mandatory` hold at `floor`; `resumed` goes on there, or as soon as its links allow.
    pin: Literal["past", "mandatory", "resumed"] | None = None
    stored_start: int | None = None
    milestone: End | None = None
    #: The early start, and whether it takes the floor to hold it there. `forward_pass` sets both.
    early: int = 0
    rests_on_floor: bool = False


class Measure:
    def __init__(self, plan: Plan, summaries: set[str], warnings: ImportWarnings) -> None:
        self._warnings = warnings
        self._tasks = {task.id: task for task in plan.tasks}
        self._summaries = summaries
        leaves = [task for task in plan.tasks if task.id not in summaries]
        first = min(filter(None, map(_earliest_moment, leaves)), default=None)
        self.is_dated = first is not None and plan.unit_minutes is None
        self.first_day = (first or ANY_MONDAY).date()
        self.stored_finish = max(filter(None, (task.finish for task in leaves)), default=None)
        self._last_day = self.stored_finish.date() if self.stored_finish else date.max
        self._alike: dict[WorkTime, WorkTime] = {}
        self._by_content: dict[object, WorkTime] = {}
        uses = Counter({self._shared(plan.calendar): 0})
        for task in leaves:
            if task.calendar is not ROUND_THE_CLOCK:
                to_come = task.progress != "finished" and task.minutes > 0
                uses[self._shared(task.calendar or plan.calendar)] += len(leaves) if to_come else 1
        self._default = plan.calendar
        self.calendar = uses.most_common(1)[0][0]
        self._origin = self.calendar.position(midnight(self.first_day))

    def _shared(self, calendar: WorkTime) -> WorkTime:
        if calendar not in self._alike:
            content = calendar.content(self.first_day, self._last_day)
            self._alike[calendar] = self._by_content.setdefault(content, calendar)
        return self._alike[calendar]

    def is_main(self, calendar: WorkTime | None) -> bool:
        return self._shared(calendar or self._default) is self.calendar

    def at(self, moment: datetime, calendar: WorkTime | None = None) -> int:
        if calendar is None or self.is_main(calendar):
            return self.calendar.position(moment) - self._origin
        return self.calendar.position_like(moment, calendar) - self._origin

    def draft(self, task: Task) -> Draft:
        draft = Draft(task, task.id in self._summaries, [self._arc(link, task) for link in task.links])
        if draft.is_summary:
            return draft
        own = task.calendar or self._default
        begin = max(filter(None, (task.project_start, task.status_date)), default=None)
        minutes = task.minutes
        if task.progress == "started" and task.status_date:
            draft.pin = "resumed"
            begin = max(filter(None, (task.status_date, task.resume, task.start)))
            minutes = task.minutes if task.remaining is None else task.remaining
        elif task.progress != "unstarted":
            draft.pin, begin = "past", task.start or begin
        elif task.placed_by_hand and task.start:
            begin = max(task.start, task.status_date or task.start)
        draft.floor = self.at(begin, own) if begin else 0
        draft.stored_start = self.at(task.start, own) if task.start else None
        if draft.pin == "past" and task.start and task.finish:
            draft.duration, draft.exact = max(0, self.at(task.finish, own) - draft.floor), False
        else:
            since = (begin if draft.pin else task.start or begin) or midnight(self.first_day)
            draft.duration, draft.exact = self._length(task, minutes, own, since), self.is_main(own)
        if draft.pin is None:
            self._constrain(draft, own)
        if not draft.duration:
            draft.milestone = task.milestone or self._milestone_end(task, own)
        return draft

    def _length(self, task: Task, minutes: Decimal, own: WorkTime, since: datetime) -> int:
        if minutes < 0:
            raise refusal(f"Activity {task.id} has a negative duration.")
        whole = self._whole(minutes, task)
        if self.is_main(own) or not whole:
            return whole
        self._warnings.add(
            "other-calendar",
            f"The project has one calendar, '{self.calendar.name}'. Activities on '{own.name}' last the "
            "working time that they span on it at their present dates",
            [task.id],
        )
        start = own.start_at(own.position(since))
        # Work that lies wholly in the main calendar's days off is still no milestone.
        return max(1, self.at(own.after(start, whole), own) - self.at(start, own))

    def _arc(self, link: TaskLink, task: Task) -> Arc:
        lag = self._whole(link.lag, task)
        if not lag or self.is_main(link.calendar):
            return Arc(link.predecessor, link.type, lag)
        own, before = link.calendar or self._default, self._tasks[link.predecessor]
        since = (before.finish if link.type[0] == "F" else before.start) or midnight(self.first_day)
        message = f"Lags on '{own.name}' last the working time that they span at their present dates"
        self._warnings.add("other-calendar", message, [task.id], item=f"{before.id} -> {task.id}")
        return Arc(before.id, link.type, self.at(own.after(since, lag), own) - self.at(since, own), False)

    def _whole(self, minutes: Decimal, task: Task) -> int:
        if abs(minutes) > limits.MAX_PERIODS:
            raise refusal(f"Activity {task.id} has a duration or lag of over {limits.MAX_PERIODS:,} minutes.")
        whole = round(minutes) or int(minutes > 0)
        if abs(whole - minutes) > _A_SECOND:
            self._warnings.add("rounded", "Durations or lags were rounded to whole minutes", [task.id])
        return whole

    def _constrain(self, draft: Draft, own: WorkTime) -> None:
        status = draft.task.status_date
        for end, rule, moment in draft.task.constraints:
            start = self.at(moment, own) - (draft.duration if end == "finish" else 0)
            if rule == "mandatory" and start >= (self.at(status, own) if status else 0):
                draft.pin, draft.floor, draft.not_before, draft.finish_by = "mandatory", start, None, None
                return
            if rule != "before":
                draft.not_before = max(start, draft.not_before or 0)
            if rule != "after":
                finish = start + draft.duration
                draft.finish_by = finish if draft.finish_by is None else min(finish, draft.finish_by)

    @staticmethod
    def _milestone_end(task: Task, own: WorkTime) -> End | None:
        if task.start is None:
            return None
        return "start" if own.start_at(own.position(task.start)).date() == task.start.date() else "finish"


def _earliest_moment(task: Task) -> datetime | None:
    floor = max(filter(None, (task.project_start, task.status_date)), default=None)
    stands = task.progress != "unstarted" or task.placed_by_hand or floor is None
    fixed = [moment for _, rule, moment in task.constraints if rule == "mandatory" or floor is None]
    return min(filter(None, (floor, task.start if stands else None, *fixed)), default=None)
