"""Reads MS Project's XML (MSPDI)."""

import re
from decimal import Decimal

from service.formats.markup import Element, Record
from service.formats.mspdi.calendars import Calendars
from service.formats.plan import Constraint, End, Plan, PlanResource, Rule, Task, TaskLink, distinct_labels
from service.formats.refusal import refusal
from service.formats.warnings import ImportWarnings
from service.formats.worktime import ROUND_THE_CLOCK, WorkTime
from service.project.phrases import quoted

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
        PredecessorLink""".split(),  # noqa: SIM905
    "Assignment": ["TaskUID", "ResourceUID", "Units", "Delay", "WorkContour"],
}
_AS_LATE_AS_POSSIBLE = "1"
#: Of a duration's or a lag's format. The same plus 32 marks an estimate.
_ELAPSED_FORMATS, _PERCENT_FORMATS = (4, 6, 8, 10, 12, 20), (19, 20)
_PART = r"(?:([0-9]{1,12}(?:\.[0-9]{1,20})?)%s)?"
_DURATION = re.compile("(-?)P(?:0Y)?(?:0M)?" + _PART % "D" + "T?" + _PART % "H" + _PART % "M" + _PART % "S")


class MspdiFile:
    def __init__(self, root: Element, warnings: ImportWarnings) -> None:
        self._warnings = warnings
        self.project = project = Record(root)
        self._calendars = Calendars(project)
        calendar = self._calendars.get(project["CalendarUID"] or "1")
        if calendar is None:
            calendar = WorkTime("Monday to Friday")
            warnings.add(
                "missing-calendar", "The project's calendar is not in the file, so it works Monday to Friday"
            )
        self.plan = Plan(project["Title"] or project["Name"], calendar, [])
        self._start, self._status_date = project.moment("StartDate"), project.moment("StatusDate")
        #: Each task and its element, by UID.
        self.tasks: dict[str, tuple[Task, Record]] = {}
        self._left_out: set[str] = set()
        self._read_tasks()
        for task, record in self.tasks.values():
            links = (self._link(link, task) for link in record.each("PredecessorLink"))
            task.links = [link for link in links if link.predecessor not in self._left_out]
        self._read_assignments()

    def _read_tasks(self) -> None:
        above: list[tuple[Decimal, str]] = []
        for record in self.project.each("Tasks/Task"):
            uid = record["UID"]
            level = record.number("OutlineLevel", default=record["OutlineNumber"].count(".") + 1)
            is_whole_project = not level and record.flag("Summary") and "0" in (uid, record["ID"])
            is_blank = not (record["Name"] or record["Duration"] or record["Start"])
            if record.flag("IsNull") or is_blank or is_whole_project:
                self._left_out.add(uid)
                continue
            if not uid:
                raise refusal(f"The Task on line {record.element.sourceline} has no UID.")
            while above and above[-1][0] >= level:
                above.pop()
            if not record.flag("Active", default=True):
                self._left_out.add(uid)
                self._warnings.add("left-out", "Inactive tasks were left out, with their links", [uid])
                continue
            task = self._task(record)
            task.parent = above[-1][1] if above else None
            above.append((level, uid))
            self.tasks[uid] = task, record
            self.plan.tasks.append(task)

    def _task(self, record: Record) -> Task:
        task = Task(record["UID"], record["Name"], _minutes(record, "Duration"))
        is_elapsed = record.number("DurationFormat") % 32 in _ELAPSED_FORMATS
        task.calendar = ROUND_THE_CLOCK if is_elapsed else self._calendars.get(record["CalendarUID"])
        task.project_start, task.status_date = self._start, self._status_date
        task.start = record.moment("ActualStart", "Start", "ManualStart")
        task.finish = record.moment("ActualFinish", "Finish", "ManualFinish")
        own = task.calendar or self.plan.calendar
        if not record["Duration"] and task.start and task.finish:
            task.minutes = Decimal(own.position(task.finish) - own.position(task.start))
        task.placed_by_hand = record.flag("Manual") or record.flag("ExternalTask")
        percent = record.number("PercentComplete")
        if percent >= 100 or record.moment("ActualFinish"):
            task.progress = "finished"
        elif percent > 0 or record.moment("ActualStart"):
            task.progress, task.resume = "started", record.moment("Resume")
            task.remaining = _minutes(record, "RemainingDuration") or round(
                task.minutes * (100 - percent)
            ) / Decimal(100)
            if task.resume is None and task.start and 0 <= task.minutes - task.remaining < 10**8:
                task.resume = own.after(task.start, int(task.minutes - task.remaining))
        self._read_dates(task, record)
        return task

    def _read_dates(self, task: Task, record: Record) -> None:
        kind, moment = record["ConstraintType"], record.moment("ConstraintDate")
        # MS Project keeps a manual task's constraint, but does not apply it.
        if kind in CONSTRAINTS and moment and not record.flag("Manual"):
            end, rule = CONSTRAINTS[kind]
            gives_way = rule == "mandatory" and not self.project.flag("HonorConstraints", default=True)
            task.constraints.append(Constraint(end, "on" if gives_way else rule, moment))
        if deadline := record.moment("Deadline"):
            task.constraints.append(Constraint("finish", "before", deadline))
        if task.progress != "unstarted":
            return
        if kind == _AS_LATE_AS_POSSIBLE:
            message = "As late as possible is not kept, so these may start at any time"
            self._warnings.add("ignored-constraint", message, [task.id])
        if record.number("LevelingDelay"):
            self._warnings.add("leveling-delay", "The delays of an earlier levelling were cleared", [task.id])
        resume, stop = record.moment("Resume"), record.moment("Stop")
        if resume and stop and task.start and task.start < stop < resume:
            self._warnings.add("split", "Split tasks run without a break", [task.id])

    def _link(self, link: Record, task: Task) -> TaskLink:
        uid, kind = link["PredecessorUID"], link["Type"] or "1"
        if kind not in LINK_CODES:
            raise refusal(f"{link.where('Type')} is {quoted(kind)}, which is no link type.")
        lag, unit = link.number("LinkLag"), link.number("LagFormat") % 32
        if unit in _PERCENT_FORMATS:
            minutes = self.tasks[uid][0].minutes * lag / 100 if uid in self.tasks else Decimal(0)
        else:
            minutes = lag / 10
        own = None if task.calendar is ROUND_THE_CLOCK else task.calendar
        return TaskLink(uid, LINK_CODES[kind], minutes, ROUND_THE_CLOCK if unit in _ELAPSED_FORMATS else own)

    def _read_assignments(self) -> None:
        records = {
            r["UID"]: r for r in self.project.each("Resources/Resource") if r["UID"] != "0" or r["Name"]
        }
        names = distinct_labels({uid: record["Name"] for uid, record in records.items()})
        used: set[str] = set()
        for assignment in self.project.each("Assignments/Assignment"):
            uid, resource = assignment["ResourceUID"], records.get(assignment["ResourceUID"])
            if assignment["TaskUID"] not in self.tasks:
                continue
            task = self.tasks[assignment["TaskUID"]][0]
            if resource is None:
                # A task with no resource gets a placeholder, whose UID is 0 or negative.
                if assignment.number("ResourceUID") > 0:
                    message = "Assignments of resources that are not in the file were dropped"
                    self._warnings.add("missing-resource", message, [task.id])
            elif resource["Type"] in ("0", "2") or resource.flag("IsCostResource"):
                self._warnings.add("materials", "Materials and costs set no capacity", item=names[uid])
            else:
                used.add(uid)
                task.assign(names[uid], assignment.number("Units", default=1))
                if task.progress != "finished" and (
                    assignment.number("Delay") or assignment.number("WorkContour")
                ):
                    message = "Assignments with a delay or a contour demand their units evenly"
                    self._warnings.add("uneven-assignment", message, [task.id])
        self.plan.resources = [
            PlanResource(
                names[uid], r["Name"], r.number("StandardRate"), self._calendars.get(r["CalendarUID"])
            )
            for uid, r in records.items()
            if uid in used
        ]


def _minutes(record: Record, name: str) -> Decimal:
    match = _DURATION.fullmatch(record[name] or "P")
    if match is None:
        raise refusal(
            f"{record.where(name)} is {quoted(record[name])}, which is not a duration such as PT8H0M0S."
        )
    days, hours, minutes, seconds = (Decimal(part or 0) for part in match.groups()[1:])
    return (days * 480 + hours * 60 + minutes + seconds / 60) * (-1 if match[1] else 1)
