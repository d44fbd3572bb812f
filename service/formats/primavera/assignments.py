"""The resources and roles of a Primavera file, and who works on what."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import accumulate

from lowpeak.service.formats.decoding import values
from lowpeak.service.formats.plans.assignments import (
    Costs,
    ResourceCalendars,
    agree,
    warn_of_changing_rate,
    warn_of_uncounted,
    work_of,
)
from lowpeak.service.formats.plans.plan import Assignment, PlanResource, Task, Units, distinct_labels
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK, WorkTime
from lowpeak.service.formats.primavera.calendars import Calendars
from lowpeak.service.formats.primavera.rates import Rates, resource_key
from lowpeak.service.formats.primavera.rows import NO_ROW, Row

#: A curve gives each twentieth of an assignment its part of the work. `pct_usage_0` is done at the start.
_CURVE_STEPS = 20
#: An assignment's stored dates may be this many minutes off its activity's.
_DRIFT = 60


def read_assignments(
    tables: Mapping[str, Sequence[Row]],
    tasks: dict[str, Task],
    left_out: dict[str, str],
    calendars: Calendars,
    warnings: ImportWarnings,
) -> dict[str, PlanResource]:
    """Gives the tasks their assignments, and returns the resources that they use, by `resource_key`."""
    known = {row["rsrc_id"]: row for row in tables["RSRC"]}
    known |= {resource_key(row): row for row in tables["ROLES"]}
    assigned: list[tuple[Task, str, Row]] = []
    for row in tables["TASKRSRC"]:
        task, key = tasks.get(row["task_id"]), resource_key(row)
        resource = known.get(key, NO_ROW)
        if task and "RT_Mat" in (resource["rsrc_type"], row["rsrc_type"]):
            warnings.add("materials", "Materials set no capacity", item=resource.text("rsrc_name") or key)
        elif task and key:
            assigned.append((task, key, row))
    used = {key: known.get(key, NO_ROW) for _, key, _ in assigned}
    names = distinct_labels(
        {k: r.text("rsrc_short_name") or r.text("role_short_name") for k, r in used.items()}
    )
    rates = Rates(
        tables, max(filter(None, (task.status_date for task in tasks.values())), default=datetime.min)
    )
    curves = {row["curv_id"]: row for row in tables["RSRCCURVDATA"]}
    # A resource's calendar counts only where an activity is resource dependent.
    dependent = {row["task_id"] for row in tables["TASK"] if row["task_type"] == "TT_Rsrc"}
    costs = {key: Costs() for key in used}
    for task, key, row in assigned:
        if task.progress == "finished":
            continue
        calendar = (
            (calendars.get(used[key]["clndr_id"]) or task.calendar) if row["task_id"] in dependent else None
        )
        pieces = _shaped(row, even_assignment(row, task, names[key], calendar), task, curves, warnings)
        task.assignments += pieces
        rate = rates.of(row, calendar or task.calendar or ROUND_THE_CLOCK)
        if pieces and rate.changes_later:
            warn_of_changing_rate(task.id, names[key], warnings)
        if pieces and _outlasts(row, task):
            message = "Assignments that outlast their activity were pressed into it"
            warnings.add("uneven-assignment", message, [task.id])
        work = work_of(pieces, task)
        if pieces and rate.hourly:
            costs[key].rates.append((rate.hourly, work))
        _add_cost(costs[key], row, rate.hourly, work)
    joining = ResourceCalendars(warnings)
    for task in tasks.values():
        joining.apply(task)
    loaded = {assignment.resource for task in tasks.values() for assignment in task.assignments}
    for row in tables["TASKRSRC"]:
        if row["task_id"] in left_out and names.get(resource_key(row)) in loaded and _hours_left(row) != 0:
            warn_of_uncounted(left_out[row["task_id"]], warnings)
    return {
        key: costs[key].resource(
            names[key], row.text("rsrc_name") or row.text("role_name"), _units(rates.rows[key])
        )
        for key, row in used.items()
    }


def _add_cost(costs: Costs, row: Row, rate: Decimal, work: Decimal) -> None:
    """P6 works a cost out from a rate, unless there is none or the planner has unlinked the two."""
    by_rate = max(Decimal(0), rate * work / 60)
    cost = max(Decimal(0), row.number("remain_cost" if row["remain_cost"] else "target_cost"))
    if not rate or (row["cost_qty_link_flag"] == "N" and not agree(cost, by_rate)):
        costs.typed += cost
    else:
        costs.rated += cost or by_rate


def _outlasts(row: Row, task: Task) -> bool:
    """Only one that does not drive its activity's dates can."""
    end = row.moment("reend_date") if row["rollup_dates_flag"] == "N" else None
    return bool(end and task.finish and task.calendar and task.calendar.between(task.finish, end) > _DRIFT)


def _units(rows: Sequence[Row]) -> Iterator[Units]:
    """Each row holds until the next. Zeros throughout say only that nobody filled the column in."""
    dated = sorted(
        (row.moment("start_date") or datetime.min, row.number("max_qty_per_hr"))
        for row in rows
        if row["max_qty_per_hr"]
    )
    if any(units for _, units in dated) and not any(row["shift_period_id"] for row in rows):
        begins = [None, *(since for since, _ in dated[1:])]
        yield from map(Units, begins, [*begins[1:], None], (units for _, units in dated))


def _hours_left(row: Row) -> Decimal | None:
    """None if the file gives no quantity."""
    if row["remain_qty"] and (
        row.number("remain_qty") or row.number("target_qty") or row.number("act_reg_qty")
    ):
        return row.number("remain_qty")
    return Decimal(0) if row.moment("act_end_date") else row.number("target_qty") or None


def even_assignment(row: Row, task: Task, resource: str, calendar: WorkTime | None) -> Assignment:
    """Its units per hour while its quantity lasts, or else that quantity over the time there is."""
    units, hours = row.number("remain_qty_per_hr") or row.number("target_qty_per_hr"), _hours_left(row)
    is_begun = task.progress == "started"
    if hours == 0 or (is_begun and row["remain_qty"] and not row.number("remain_qty")):
        return Assignment(resource, Decimal(0))
    if is_begun and units and not (task.is_resumed and row["remain_qty"]):
        hours = None  # The quantity is not that of the time which is scheduled.
    lag = "relag_drtn_hr_cnt" if is_begun or row["relag_drtn_hr_cnt"] else "target_lag_drtn_hr_cnt"
    offset = max(Decimal(0), row.number(lag) * 60)
    room = task.minutes_left - offset
    if room <= 0:
        offset, room = Decimal(0), task.minutes_left
    if hours is None or room <= 0:
        return Assignment(resource, units, offset, None, calendar)
    if units and agree(hours * 60, units * room):
        return Assignment(resource, units, offset, None, calendar)
    if units and calendar and task.calendar and calendar.content != task.calendar.content:
        return Assignment(resource, units, offset, hours * 60 / units, calendar)
    if hours * 60 < units * room and not _is_stretched(row, task, hours * 60 / units):
        return Assignment(resource, units, offset, hours * 60 / units, calendar)
    return Assignment(resource, hours * 60 / room, offset, None, calendar)


def _is_stretched(row: Row, task: Task, minutes: Decimal) -> bool:
    """Whether its dates run to its activity's finish, and well beyond what its units per hour need."""
    begin, end = row.moment("restart_date", "target_start_date"), row.moment("reend_date", "target_end_date")
    if not (begin and end and task.finish and task.calendar):
        return False
    return (
        task.calendar.between(end, task.finish) <= 0 and task.calendar.between(begin, end) > minutes + _DRIFT
    )


def _shaped(
    row: Row, even: Assignment, task: Task, curves: dict[str, Row], warnings: ImportWarnings
) -> list[Assignment]:
    """Follows its own spread of hours, `quantity:hours;...`, or else its resource curve."""
    if not even.units:
        return []
    minutes = task.minutes_left - even.offset if even.minutes is None else even.minutes
    spread: list[tuple[Decimal, Decimal]] = []
    if row["remain_crv"]:
        where = f"On line {row.line}, {row.label('remain_crv')}"
        pairs = (pair.partition(":") for pair in row["remain_crv"].split(";") if pair)
        spread = [
            (values.number(work, where) * 60, values.number(hours, where) * 60) for work, _, hours in pairs
        ]
    elif (curve := curves.get(row["curv_id"])) and task.progress == "unstarted":
        shares = [curve.number(f"pct_usage_{step}") for step in range(1, _CURVE_STEPS + 1)]
        shares[0] += curve.number("pct_usage_0")
        spread = [(even.units * minutes * share / 100, minutes / _CURVE_STEPS) for share in shares]
    elif not row["curv_id"]:
        return [even]
    total = sum(work for work, _ in spread)
    fits = sum(length for _, length in spread) <= task.minutes_left - even.offset + _DRIFT
    if not (fits and total > 0 and all(work >= 0 and length > 0 for work, length in spread)):
        warnings.add(
            "uneven-assignment", "Curves that could not be followed demand their units evenly", [task.id]
        )
        return [even]
    # A spread is stored in rounded hours, so it gives the shape and not the quantity.
    scale = 1 if agree(Decimal(total), even.units * minutes) else even.units * minutes / total
    offsets = accumulate((length for _, length in spread), initial=even.offset)
    return [
        even._replace(units=scale * work / length, offset=offset, minutes=length)
        for (work, length), offset in zip(spread, offsets, strict=False)
        if work
    ]
