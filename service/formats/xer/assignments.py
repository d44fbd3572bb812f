"""The resources and roles of an XER file, and who works on what."""

from datetime import datetime
from decimal import Decimal

from service.formats.plan import PlanResource, Task, distinct_labels
from service.formats.warnings import ImportWarnings
from service.formats.xer.calendars import Calendars
from service.formats.xer.tables import NO_ROW, Row


def read_assignments(
    tables: dict[str, list[Row]], tasks: dict[str, Task], calendars: Calendars, warnings: ImportWarnings
) -> list[PlanResource]:
    """Gives the tasks their demands, and returns the resources that they use."""
    known = {row["rsrc_id"]: row for row in tables["RSRC"]}
    known |= {f"role {row['role_id']}": row for row in tables["ROLES"]}
    kinds = {row["task_id"]: row["task_type"] for row in tables["TASK"]}
    assigned: list[tuple[Task, str, Row]] = []
    for row in tables["TASKRSRC"]:
        task = tasks.get(row["task_id"])
        key = row["rsrc_id"] or (row["role_id"] and f"role {row['role_id']}")
        resource = known.get(key, NO_ROW)
        if task and "RT_Mat" in (resource["rsrc_type"], row["rsrc_type"]):
            warnings.add("materials", "Materials set no capacity", item=resource.text("rsrc_name") or key)
        elif task and key:
            assigned.append((task, key, row))
    used = {key: known.get(key, NO_ROW) for _, key, _ in assigned}
    names = distinct_labels(
        {k: r.text("rsrc_short_name") or r.text("role_short_name") for k, r in used.items()}
    )
    rates = _rates(tables, tasks)
    for task, key, row in assigned:
        task.assign(names[key], _units(row, task))
        rates[key] = rates.get(key) or row.number("cost_per_qty")
        if task.progress != "finished" and (
            row.number("target_lag_drtn_hr_cnt") or row["curv_id"] or row["remain_crv"]
        ):
            message = "Assignments with a lag or a curve demand their units evenly"
            warnings.add("uneven-assignment", message, [task.id])
    # A resource's calendar counts only where an activity is resource dependent.
    driving = {key for _, key, row in assigned if kinds[row["task_id"]] == "TT_Rsrc"}
    resources = []
    for key, row in used.items():
        calendar = calendars.get(row["clndr_id"]) if key in driving else None
        name = row.text("rsrc_name") or row.text("role_name")
        resources.append(PlanResource(names[key], name, rates[key], calendar))
    return resources


def _rates(tables: dict[str, list[Row]], tasks: dict[str, Task]) -> dict[str, Decimal]:
    """Those in force at the status date, or else the first to come."""
    now = max((task.status_date or datetime.min for task in tasks.values()), default=datetime.min)

    def standing(row: Row) -> tuple[bool, float]:
        since = row.moment("start_date") or datetime.min
        return since <= now, -abs((since - now).total_seconds())

    rows = sorted(tables["RSRCRATE"] + tables["ROLERATE"], key=standing)
    return {row["rsrc_id"] or f"role {row['role_id']}": row.number("cost_per_qty") for row in rows}


def _units(row: Row, task: Task) -> Decimal:
    if task.progress == "started" and row["remain_qty"] and not row.number("remain_qty"):
        return Decimal(0)
    per_hour = row.number("remain_qty_per_hr") if task.progress == "started" else Decimal(0)
    if per_hour := per_hour or row.number("target_qty_per_hr"):
        return per_hour
    return row.number("target_qty") * 60 / task.minutes if task.minutes else Decimal(0)
