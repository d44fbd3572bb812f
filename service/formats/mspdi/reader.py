"""Reads MS Project's XML (MSPDI)."""

from decimal import Decimal
from typing import NamedTuple

from lowpeak.service.formats.decoding.markup import Element, Record
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.mspdi import assignments
from lowpeak.service.formats.mspdi.budget import budget_items
from lowpeak.service.formats.mspdi.calendars import Calendars
from lowpeak.service.formats.mspdi.elements import day_minutes_of, minutes_in
from lowpeak.service.formats.mspdi.holds import placed_at, undo_holds
from lowpeak.service.formats.mspdi.progress import read_progress, read_what_remains
from lowpeak.service.formats.mspdi.staffing import DELAYS_CLEARED, Staff, Staffing, TaskRow
from lowpeak.service.formats.plans.budget import budget_of
from lowpeak.service.formats.plans.doubts import (
    at_least_nothing,
    drop_late_as_possible,
    hold_for_other_project,
)
from lowpeak.service.formats.plans.holds import Marks, read_marks, warn_of_hold
from lowpeak.service.formats.plans.plan import Constraint, End, Plan, Rule, Task, TaskLink
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK, WorkTime
from lowpeak.service.project.phrases import quoted

LINK_CODES = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
CONSTRAINTS: dict[str, tuple[End, Rule]] = {
    "2": ("start", "mandatory"),
    "3": ("finish", "mandatory"),
    "4": ("start", "after"),
    "5": ("start", "before"),
    "6": ("finish", "after"),
    "7": ("finish", "before"),
}
#: All that this module looks at in the two bulky kinds of element. Reading keeps nothing else of them.
FIELDS_READ = {
    "Task": """UID ID Name IsNull Active Summary OutlineLevel OutlineNumber Duration DurationFormat
        CalendarUID Start Finish ActualStart ActualFinish ManualStart ManualFinish Manual ExternalTask
        PercentComplete RemainingDuration Stop Resume ConstraintType ConstraintDate Deadline LevelingDelay
        PredecessorLink Type Priority IgnoreResourceCalendar IsSubproject Project
        FixedCost Notes""".split(),  # noqa: SIM905
    "Assignment": assignments.FIELDS_READ,
}
_AS_SOON_AS_POSSIBLE, _AS_LATE_AS_POSSIBLE = "0", "1"
#: Of a duration's or a lag's format. The same plus 32 marks an estimate.
_ELAPSED_FORMATS, _PERCENT_FORMATS = (4, 6, 8, 10, 12, 20), (19, 20)
_DO_NOT_LEVEL = 1000


class _Ancestor(NamedTuple):
    level: Decimal
    id: str


class MspdiFile:
    def __init__(self, root: Element, warnings: ImportWarnings) -> None:
        self.project = Record(root)
        #: By id.
        self.tasks: dict[str, TaskRow] = {}
        self.staff = Staff(warnings)
        main = _Project(self, self.project, None, warnings)
        self.plan = Plan(self.project["Title"] or self.project["Name"], main.calendar, main.tasks)
        self.plan.stated_finish = self.project.moment("FinishDate")
        self.plan.resources, self.assigned = self.staff.plan_resources(), self.staff.assigned
        self.plan.budget = budget_of(budget_items(self.project), self.plan.resources)


class _Project:
    """The file's own project, or one inserted in a task of another. Each has its own UIDs and calendars."""

    def __init__(self, file: MspdiFile, project: Record, host: Task | None, warnings: ImportWarnings) -> None:
        self._file, self._project, self._host, self._warnings = file, project, host, warnings
        self._prefix = f"{host.id}/" if host else ""
        self._calendars = Calendars(project)
        calendar = self._calendars.get(project["CalendarUID"] or "1")
        if calendar is None:
            calendar = WorkTime("Monday to Friday")
            warnings.add(
                "missing-calendar", "The project's calendar is not in the file, so it works Monday to Friday"
            )
        self.calendar = calendar
        self._start = project.moment("StartDate") or (host.project_start if host else None)
        self._status_date = project.moment("StatusDate") or (host.status_date if host else None)
        self._day_minutes = day_minutes_of(project)
        self.tasks: list[Task] = []
        self._by_uid: dict[str, TaskRow] = {}
        self._left_out: set[str] = set()
        self._read_tasks()
        for task, record in self._by_uid.values():
            self._read_links(task, record)
        self._drop_empty_rows()
        Staffing(file.staff, project, self._by_uid, self._calendars, calendar, warnings).read()

    def _read_tasks(self) -> None:
        above: list[_Ancestor] = []
        for record in self._project.each("Tasks/Task"):
            uid = record["UID"]
            level = record.number("OutlineLevel", default=record["OutlineNumber"].count(".") + 1)
            is_whole_project = not level and record.flag("Summary") and "0" in (uid, record["ID"])
            is_blank = not (record["Name"] or record["Duration"] or record["Start"])
            if record.flag("IsNull") or is_blank or is_whole_project:
                self._left_out.add(uid)
                continue
            if not uid:
                raise refusal(f"The Task on line {record.element.sourceline} has no UID.")
            while above and above[-1].level >= level:
                above.pop()
            if not record.flag("Active", default=True):
                self._left_out.add(uid)
                self._warnings.add(
                    "left-out",
                    "Inactive tasks were left out, with their links",
                    [self._prefix + uid],
                    item=record["Name"] or self._prefix + uid,
                )
                continue
            if (marks := read_marks(record["Notes"])) != Marks():
                if undo_holds(record, marks):
                    warn_of_hold(self._prefix + uid, self._warnings)
                record = Record(record.element)
            task = self._task(record)
            task.placed_at = placed_at(record, marks)
            task.parent = above[-1].id if above else self._host.id if self._host else None
            above.append(_Ancestor(level, task.id))
            self._by_uid[uid] = self._file.tasks[task.id] = TaskRow(task, record)
            self.tasks.append(task)
            if inserted := next(record.each("Project"), None):
                self.tasks += _Project(self._file, inserted, task, self._warnings).tasks
            elif record.flag("IsSubproject") and not record.flag("Summary"):
                message = "The contents of these inserted projects are not in the file, and set no capacity"
                self._warnings.add("uncounted-demand", message, [task.id])

    def _drop_empty_rows(self) -> None:
        """A row that was cleared keeps its old date, though it has no name, no length and no links."""
        needed = {link.predecessor for task in self.tasks for link in task.links}
        needed |= {task.parent for task in self.tasks if task.parent}
        empty = {
            uid: task.id
            for uid, (task, _) in self._by_uid.items()
            if not (task.name or task.minutes or task.links or task.waits_until or task.id in needed)
        }
        for uid, name in empty.items():
            del self._by_uid[uid], self._file.tasks[name]
            self._warnings.add("left-out", "Rows with no name, length or links were left out", [name])
        self.tasks = [task for task in self.tasks if task.id in self._file.tasks]

    def _task(self, record: Record) -> Task:
        task = Task(self._prefix + record["UID"], record["Name"])
        is_elapsed = record.number("DurationFormat") % 32 in _ELAPSED_FORMATS
        task.calendar = ROUND_THE_CLOCK if is_elapsed else self._calendars.get(record["CalendarUID"])
        if self._host and task.calendar is None:
            task.calendar = self.calendar
        task.project_start, task.status_date = self._start, self._status_date
        task.placed_by_hand = record.flag("Manual") or record.flag("ExternalTask")
        duration, remaining = (self._length(task, record, name) for name in ("Duration", "RemainingDuration"))
        read_progress(task, record, remaining, self._warnings)
        own = task.calendar or self.calendar
        if duration is not None:
            task.minutes = duration
        elif task.start and task.finish:
            task.minutes = at_least_nothing(
                Decimal(own.between(task.start, task.finish)), task.id, self._warnings
            )
        if task.progress == "started":
            read_what_remains(task, record, remaining, own)
        self._read_dates(task, record)
        return task

    def _length(self, task: Task, record: Record, name: str) -> Decimal | None:
        if not record[name]:
            return None
        return at_least_nothing(minutes_in(record, name, self._day_minutes), task.id, self._warnings)

    def _read_dates(self, task: Task, record: Record) -> None:
        kind, moment = record["ConstraintType"], record.moment("ConstraintDate")
        # MS Project keeps a manual task's constraint, but does not apply it.
        if kind in CONSTRAINTS and moment and not record.flag("Manual"):
            end, rule = CONSTRAINTS[kind]
            gives_way = rule == "mandatory" and not self._project.flag("HonorConstraints", default=True)
            task.constraints.append(Constraint(end, "on" if gives_way else rule, moment))
        if deadline := record.moment("Deadline"):
            task.constraints.append(Constraint("finish", "before", deadline))
        if task.progress != "unstarted":
            return
        if kind not in ("", _AS_SOON_AS_POSSIBLE, _AS_LATE_AS_POSSIBLE) and not (
            kind in CONSTRAINTS and moment
        ):
            message = "Constraints that are unknown or undated are not kept, so these may start at any time"
            self._warnings.add("ignored-constraint", message, [task.id])
        if kind == _AS_LATE_AS_POSSIBLE:
            drop_late_as_possible(task, self._warnings)
        task.is_held = record.number("Priority") >= _DO_NOT_LEVEL and not record.flag("Summary")
        if record.number("LevelingDelay") and not task.is_held:
            self._warnings.add("leveling-delay", DELAYS_CLEARED, [task.id])

    def _read_links(self, task: Task, record: Record) -> None:
        for link in record.each("PredecessorLink"):
            uid = link["PredecessorUID"]
            if self._is_from_other_project(link) and task.progress == "unstarted" and task.start:
                hold_for_other_project(
                    task, f"{link['CrossProjectName'] or uid} -> {task.name or task.id}", self._warnings
                )
            elif self._is_from_other_project(link):
                message = "Links from other projects were dropped"
                self._warnings.add("missing-task", message, [task.id])
            elif uid not in self._left_out:
                task.links.append(self._link(link, task))

    def _is_from_other_project(self, link: Record) -> bool:
        """Unless the file has a row that stands in for the other project's task, with its dates."""
        if not link.flag("CrossProject"):
            return False
        if link["PredecessorUID"] not in self._by_uid:
            return True
        predecessor = self._by_uid[link["PredecessorUID"]].record
        return bool(link["CrossProjectName"]) and not predecessor.flag("ExternalTask")

    def _link(self, link: Record, task: Task) -> TaskLink:
        uid, kind = link["PredecessorUID"], link["Type"] or "1"
        if kind not in LINK_CODES:
            raise refusal(f"{link.where('Type')} is {quoted(kind)}, which is no link type.")
        lag, unit = link.number("LinkLag"), link.number("LagFormat") % 32
        if unit in _PERCENT_FORMATS:
            before = self._by_uid[uid].task if uid in self._by_uid else Task(uid)
            minutes, before.sets_lag = before.minutes * lag / 100, before.sets_lag or bool(lag)
        else:
            minutes = lag / 10
        own = self.calendar if task.calendar is ROUND_THE_CLOCK else task.calendar
        return TaskLink(
            self._prefix + uid,
            LINK_CODES[kind],
            minutes,
            ROUND_THE_CLOCK if unit in _ELAPSED_FORMATS else own,
        )
