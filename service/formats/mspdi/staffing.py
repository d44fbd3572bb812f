"""Who works on which task of an MS Project file, on what calendar, and at what cost."""

from decimal import Decimal
from typing import NamedTuple

from lowpeak.service.formats.decoding.markup import Record
from lowpeak.service.formats.mspdi.assignments import Assigned
from lowpeak.service.formats.mspdi.calendars import Calendars
from lowpeak.service.formats.mspdi.elements import FIXED_DURATION, day_minutes_of
from lowpeak.service.formats.mspdi.resources import availability, is_work, prices_of
from lowpeak.service.formats.plans.assignments import (
    Costs,
    ResourceCalendars,
    warn_of_changing_rate,
    warn_of_material,
    work_of,
)
from lowpeak.service.formats.plans.plan import PlanResource, Task, distinct_labels
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK, WorkTime

DELAYS_CLEARED = "The delays of an earlier levelling were cleared"


class TaskRow(NamedTuple):
    """A task, and the element that it was read from."""

    task: Task
    record: Record


class Staff:
    """The resources of a whole file. Those of one name are one resource, even in different projects."""

    def __init__(self, warnings: ImportWarnings) -> None:
        self.assigned: list[Assigned] = []
        #: By id: a resource's element, and what its assignments cost.
        self.resources: dict[str, tuple[Record, Costs]] = {}
        self.joining = ResourceCalendars(warnings)

    def plan_resources(self) -> list[PlanResource]:
        return [
            costs.resource(name, record["Name"], availability(record))
            for name, (record, costs) in self.resources.items()
        ]


class Staffing:
    """Gives the tasks of one project their assignments, and adds those to the file's staff."""

    def __init__(
        self,
        staff: Staff,
        project: Record,
        by_uid: dict[str, TaskRow],
        calendars: Calendars,
        default: WorkTime,
        warnings: ImportWarnings,
    ) -> None:
        self._staff, self._project, self._by_uid, self._warnings = staff, project, by_uid, warnings
        self._calendars, self._default = calendars, default
        self._record_of = {task.id: record for task, record in by_uid.values()}
        self._day_minutes = day_minutes_of(project)

    def read(self) -> None:
        records = {
            r["UID"]: r for r in self._project.each("Resources/Resource") if r["UID"] != "0" or r["Name"]
        }
        names = distinct_labels({uid: record["Name"] for uid, record in records.items()})
        found: list[tuple[Assigned, Record | None]] = []
        for record in self._project.each("Assignments/Assignment"):
            if record["TaskUID"] in self._by_uid:
                resource = records.get(record["ResourceUID"])
                found.append((self._assigned(record, resource), resource))
        in_use = {assigned.record["ResourceUID"] for assigned, _ in found}
        for uid, resource in records.items():
            if uid in in_use and is_work(resource):
                self._staff.resources.setdefault(names[uid], (resource, Costs()))
        for assigned, resource in found:
            task, uid = assigned.task, assigned.record["ResourceUID"]
            assigned.resource, assigned.is_material = (
                names.get(uid),
                not (resource is None or is_work(resource)),
            )
            if resource is None:
                # A task with no resource gets a placeholder, whose UID is 0 or negative.
                if assigned.record.number("ResourceUID") > 0:
                    message = "Assignments of resources that are not in the file were dropped"
                    self._warnings.add("missing-resource", message, [task.id])
            elif not is_work(resource):
                warn_of_material(names[uid], self._warnings)
            elif task.progress != "finished":
                self._assign(assigned, names[uid], resource)
        split = {assigned.task.id for assigned, _ in found if assigned.pieces}
        for task, record in self._by_uid.values():
            self._staff.joining.apply(task)
            resume, stop = record.moment("Resume"), record.moment("Stop")
            is_split = (
                task.progress == "unstarted" and resume and stop and task.start and task.start < stop < resume
            )
            if is_split and task.id not in split:
                self._warnings.add(
                    "split", "Splits with no timephased work to follow were closed up", [task.id]
                )

    def _assign(self, assigned: Assigned, name: str, resource: Record) -> None:
        task = assigned.task
        _, costs = self._staff.resources[name]
        prices = prices_of(resource, assigned.record["CostRateTable"], task.status_date or task.project_start)
        if prices.changes_later:
            warn_of_changing_rate(task.id, name, self._warnings)
        if assigned.leveling_delay and task.progress == "unstarted":
            self._warnings.add("leveling-delay", DELAYS_CLEARED, [task.id])
        own = assigned.calendar if self._follows_resources(task) else None
        pieces = [piece._replace(calendar=own) for piece in assigned.held(name, self._warnings)]
        task.assignments += pieces
        work = work_of(pieces, task)
        if pieces:
            costs.rates.append((prices.hourly_rate, work))
            costs.costs_per_use.append((prices.cost_per_use, work))
        if prices.hourly_rate or prices.cost_per_use:
            costs.rated += assigned.cost_left or max(Decimal(0), prices.hourly_rate * work / 60)
        else:
            costs.typed += assigned.cost_left

    def _follows_resources(self, task: Task) -> bool:
        record = self._record_of[task.id]
        is_fixed = record["Type"] == FIXED_DURATION or task.placed_by_hand or task.calendar is ROUND_THE_CLOCK
        return not is_fixed and task.minutes_left > 0

    def _assigned(self, record: Record, resource: Record | None) -> Assigned:
        task, of_task = self._by_uid[record["TaskUID"]]
        calendar = works_on = task.calendar or self._default
        heeds = resource and is_work(resource) and not of_task.flag("IgnoreResourceCalendar")
        if (
            resource
            and heeds
            and calendar is not ROUND_THE_CLOCK
            and (own := self._calendars.get(resource["CalendarUID"]))
        ):
            explicit = self._calendars.get(of_task["CalendarUID"])
            works_on = (self._staff.joining.joined([explicit, own]) or explicit) if explicit else own
        if self._follows_resources(task):
            calendar = works_on
        elif works_on.content != calendar.content and task.progress != "finished" and task.minutes:
            message = "Where a duration is fixed, a resource counts as held on its own days off too"
            self._warnings.add("resource-calendar", message, [task.id])
        assigned = Assigned(record, task, calendar, works_on, self._day_minutes)
        if task.progress != "finished":
            assigned.read_pieces()
        self._staff.assigned.append(assigned)
        return assigned
