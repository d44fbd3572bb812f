"""Reads the sheets of resources and assignments that stand beside a workbook's activities."""

import re
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal

from lowpeak.service.formats.plans.assignments import warn_of_material
from lowpeak.service.formats.plans.plan import Plan, PlanResource, Task, Units
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.companions import RESOURCE_KEYS, TASK_KEYS
from lowpeak.service.formats.sheets.grids import TypedNumber
from lowpeak.service.formats.sheets.header_units import (
    UnitsHeader,
    length_unit,
    time_paid_for,
    units_header,
)
from lowpeak.service.formats.sheets.links import key_of
from lowpeak.service.formats.sheets.money import money
from lowpeak.service.formats.sheets.numbers import AN_HOUR, Length, Numbers, is_numeric, unit_length
from lowpeak.service.formats.sheets.table import BadCell, Row, Table
from lowpeak.service.formats.sheets.words import HOUR, NOT_WORK, folded
from lowpeak.service.project.phrases import quoted


class Staffing:
    """Gives a plan the resources and assignments of their own sheets."""

    def __init__(self, plan: Plan, numbers: Numbers, warnings: ImportWarnings) -> None:
        self._plan, self._numbers, self._warnings = plan, numbers, warnings
        #: By each thing that it may be called. None for a material or a cost.
        self._known: dict[str, PlanResource | None] = {}

    def read_resources(self, table: Table) -> None:
        most, paid_for = (
            units_header(table, "max", self._warnings),
            time_paid_for(table.header("rate")) or "h",
        )
        for row in table.rows:
            name = table.text(row, "resource_name") or table.text(row, "name")
            code = table.text(row, "resource_id") or name
            resource: PlanResource | None = None
            if folded(table.cell(row, "resource_type") or table.cell(row, "type")) not in NOT_WORK:
                resource = self._terms(table, row, PlanResource(code, name), most, paid_for)
            self._known.setdefault(name.casefold(), resource)
            self._known[code.casefold()] = resource
        table.raise_faults()

    def _terms(
        self, table: Table, row: Row, resource: PlanResource, most: UnitsHeader, paid_for: str
    ) -> PlanResource:
        with table.reading(row, "max") as text:
            if text and (units := self._units(text, most)):
                resource = resource._replace(available=(Units(None, None, units),))
        with table.reading(row, "rate") as text:
            if text:
                resource = resource._replace(hourly_rate=self._hourly_rate(table, text, paid_for))
        per_use = Decimal(0)
        with table.reading(row, "per_use") as text:
            per_use = money(text or "0", self._numbers)
        return resource._replace(cost_per_use=per_use)

    def _hourly_rate(self, table: Table, text: str, paid_for: str) -> Decimal:
        amount, _, own = text.partition("/")
        per = own or paid_for
        if (length := unit_length(per)) is None:
            raise BadCell(
                f"is a rate for one {quoted(per)}, which is not known. Write it like $30/h or 240/day."
            )
        return money(amount if own else text, self._numbers, table.header("rate")) * HOUR / length.minutes

    def read_assignments(self, table: Table, tasks_for: Callable[[str, str], list[Task]]) -> None:
        """`tasks_for` gives the tasks that a label may mean, in a column of the given role."""
        headers = {role: units_header(table, role, self._warnings) for role in ("per_time", "units")}
        work_unit = length_unit(table, "work") or AN_HOUR
        role = next(role for role in TASK_KEYS if role in table.columns)
        rows_of: dict[tuple[str, str], list[Row]] = defaultdict(list)
        for row in table.rows:
            resource = next(filter(None, (table.cell(row, key) for key in RESOURCE_KEYS)), "")
            # MS Project gives a task with no resource a row all the same.
            if resource and folded(resource) != "unassigned":
                rows_of[key_of(table.text(row, role)), resource].append(row)
        replaced: set[str] = set()
        tasks_of = {label: tasks_for(role, label) for label, _ in rows_of}
        listed = {task.id: task.assignments for tasks in tasks_of.values() for task in tasks}
        if tasks_of and not listed:
            table.fault(table.rows[0], role, "No row of this sheet names a task of the plan.")
        for (label, resource), rows in rows_of.items():
            tasks = tasks_of[label]
            if len(tasks) > 1:
                # Only the order of the rows, or the tasks' own lists, can tell namesakes apart.
                users = [
                    t
                    for t in tasks
                    if any(a.resource.casefold() == resource.casefold() for a in listed[t.id])
                ]
                tasks = users or tasks
                if len(tasks) != len(rows):
                    detail = f"{len(tasks_of[label])} tasks are called {quoted(table.text(rows[0], role))}."
                    table.fault(rows[0], role, f"{detail} Export the assignments with their Task Unique ID.")
                    continue
            if not tasks:
                message = "Assignments to tasks that are not in the plan were dropped"
                self._warnings.add("missing-task", message, item=table.text(rows[0], role))
            for row, task in zip(rows, tasks * len(rows), strict=False):
                if task.id not in replaced:
                    replaced.add(task.id)
                    task.assignments = []
                self._assign(table, row, task, resource, headers, work_unit)
        table.raise_faults()

    def _assign(
        self,
        table: Table,
        row: Row,
        task: Task,
        resource: str,
        headers: dict[str, UnitsHeader],
        work_unit: Length,
    ) -> None:
        if (
            folded(table.cell(row, "resource_type")) in NOT_WORK
            or self._known.get(resource.casefold(), True) is None
        ):
            warn_of_material(resource, self._warnings)
            return
        units = None
        for role, header in headers.items():
            with table.reading(row, role) as text:
                if role == "units" and re.fullmatch(r"[0-9.,]+ [^\W\d][^/]*", text):
                    warn_of_material(resource, self._warnings)
                    return
                is_headed = header.share or header.work_per_time
                is_clear = role == "units" or not is_numeric(text) or text.endswith("%") or is_headed
                if text and not is_clear and not table.cell(row, "work"):
                    raise BadCell("has no unit. Write it like 8h/d or 100%.")
                if text and is_clear and not units:
                    units = self._units(text, header)
        with table.reading(row, "work") as text:
            if text and not units and task.minutes:
                units = self._numbers.length(text, work_unit).minutes / task.minutes
        task.assign(resource, Decimal(1) if units is None else units)

    def _units(self, text: str, header: UnitsHeader) -> Decimal:
        """4, 400%, or 32h/d, whose units may stand in the header."""
        work, per = header.work_per_time or (AN_HOUR, None)
        amount, _, word = text.partition("/")
        if word and (per := unit_length(word)) is None:
            raise BadCell("is not units such as 2, 200% or 16h/d.")
        if per is None or text.endswith("%"):
            return self._numbers.amount(text, header.share)
        return (
            self._numbers.length(text if isinstance(text, TypedNumber) else amount, work).minutes
            / per.minutes
        )

    def settle(self) -> None:
        """One resource for all its names, and no materials."""
        resources: dict[str, PlanResource] = {}
        for task in self._plan.tasks:
            kept = []
            for assignment in task.assignments:
                name = assignment.resource
                if (resource := self._known.setdefault(name.casefold(), PlanResource(name))) is None:
                    warn_of_material(name, self._warnings)
                else:
                    kept.append(assignment._replace(resource=resources.setdefault(resource.id, resource).id))
            task.assignments = kept
        self._plan.resources = list(resources.values())
