"""What must change in Primavera's tables for P6 to start each activity where a result has it."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Generic

from lowpeak.service.formats.exporting.holding import holding_of
from lowpeak.service.formats.exporting.placement import Move, Placement
from lowpeak.service.formats.exporting.resizing import Reshaping, Scaling
from lowpeak.service.formats.plans.holds import Marks
from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.plans.worktime import WorkTime
from lowpeak.service.formats.primavera.assignments import even_assignment
from lowpeak.service.formats.primavera.calendars import R
from lowpeak.service.formats.primavera.holds import marks_for
from lowpeak.service.formats.primavera.rates import resource_key
from lowpeak.service.formats.primavera.reader import PrimaveraFile
from lowpeak.service.formats.primavera.resizing import resized_activity, resized_assignment
from lowpeak.service.formats.primavera.rows import CONSTRAINT_COLUMNS, Row, spelt
from lowpeak.service.project.model import is_to_finish

_STARTS = ("early_start_date", "restart_date", "target_start_date")
_FINISHES = ("early_end_date", "reend_date", "target_end_date")
#: By each constraint that fixes a date, the latest date that is left of it once the activity is moved.
_EXACT_DATES = {"CS_MSO": "CS_MSOB", "CS_MEO": "CS_MEOB", "CS_MANDSTART": "CS_MSOB", "CS_MANDFIN": "CS_MEOB"}


@dataclass(frozen=True)
class Changes(Generic[R]):
    #: By row, its new cells.
    activities: dict[R, dict[str, str]]
    assignments: dict[R, dict[str, str]]
    #: Each activity that is to follow another, with that one.
    links: list[tuple[R, R]]
    #: Those that an earlier writing added.
    dropped_links: list[R]
    #: By activity, for each one of the plan.
    marks: dict[R, Marks]


def changes_for(file: PrimaveraFile[R], placement: Placement) -> Changes[R]:
    moves, calendar = placement.moves(file.plan), file.plan.calendar
    by_key = {key: (task, moves[task.id]) for key, task in file.tasks.items() if task.id in moves}
    rows = {file.tasks[row["task_id"]].id: row for row in file.rows if row["task_id"] in file.tasks}

    def may_follow(name: str, other: str) -> bool:
        """Projects are scheduled apart. A finish that a link sets may be dated as its calendar next works."""
        task, leader = (file.tasks[rows[each]["task_id"]] for each in (name, other))
        is_plain = task.calendar == leader.calendar or all(
            not is_to_finish(link.type) for link in leader.links
        )
        return bool(file.tables["TASKPRED"]) and rows[name]["proj_id"] == rows[other]["proj_id"] and is_plain

    constrained, follows = holding_of(file.plan, placement, moves, may_follow, is_primavera=True)
    activities, marks = {}, {row: Marks() for row in rows.values()}
    for task, move in by_key.values():
        row = rows[task.id]
        activities[row] = _shifted(row, task, move, calendar, None, is_assignment=False)
        activities[row] |= _constraints(row, task, move) if task.id in constrained else {}
        if task.id in constrained or task.id in follows:
            marks[row] = marks_for(
                row, activities[row], rows[follows[task.id]] if task.id in follows else None
            )
    for row in marks.keys() & file.holds.restored.keys():
        activities[row] = file.holds.restored[row] | activities.get(row, {})
    assignments: dict[R, dict[str, str]] = {}
    resized: dict[str, list[tuple[R, Scaling]]] = defaultdict(list)
    for row in (row for row in file.tables["TASKRSRC"] if row["task_id"] in by_key):
        task, move = by_key[row["task_id"]]
        reshaping = move.resizing.of(file.resource_ids.get(resource_key(row))) if move.resizing else None
        assignments[row] = _shifted(row, task, move, calendar, reshaping, is_assignment=True)
        if reshaping:
            scaling = reshaping.scaling_of([even_assignment(row, task, "", None)])
            assignments[row] |= resized_assignment(row, scaling)
            resized[task.id].append((row, scaling))
    for name, move in moves.items():
        if move.resizing:
            activities[rows[name]] |= resized_activity(rows[name], move.resizing, resized[name])
    links = [(rows[name], rows[leader]) for name, leader in follows.items()]
    dropped = [link for link in file.holds.links if link["task_id"] in file.tasks]
    return Changes(activities, assignments, links, dropped, marks)


def _constraints(row: Row, task: Task, move: Move) -> dict[str, str]:
    """The new start is the primary constraint, and a latest date that was there becomes the secondary."""
    old = [(row[kind], row[when]) for kind, when in CONSTRAINT_COLUMNS]
    primary_kind, primary_date = old[0]
    if primary_kind in _EXACT_DATES and primary_date and not move.has_moved:
        return {}
    if primary_kind in ("CS_MANDSTART", "CS_MANDFIN"):
        # No other kind of date would go on overruling its links.
        return {"cstr_date": spelt(move.start if primary_kind == "CS_MANDSTART" else move.finish)}
    latest = [(_EXACT_DATES.get(kind, kind), when) for kind, when in old]
    kind, when = next(((kind, when) for kind, when in latest if kind in _EXACT_DATES.values()), ("", ""))
    kind_of_hold = "CS_MEOA" if task.milestone == "finish" else "CS_MSOA"
    primary = {"cstr_type": kind_of_hold, "cstr_date": spelt(move.start)}
    return primary | ({"cstr_type2": kind, "cstr_date2": when} if kind or row.has("cstr_type2") else {})


def _shifted(
    row: Row, task: Task, move: Move, default: WorkTime, reshaping: Reshaping | None, *, is_assignment: bool
) -> dict[str, str]:
    """An assignment's dates keep their place within the activity, as does an expected finish."""
    if not move.has_moved:
        return {}
    own = task.calendar or default
    changes = {}
    for column in (*_STARTS, *_FINISHES, "expect_end_date"):
        old = row.moment(column)
        new = move.start if column in _STARTS else move.finish
        if old and task.start and task.minutes and is_assignment:
            offset = own.position(old) - own.position(task.start)
            if 0 < offset < task.minutes:
                offset = round(reshaping.moved(offset)) if reshaping else offset
                at = own.start_at if column in _STARTS else own.finish_at
                new = min(move.finish, at(own.position(move.start) + offset))
        is_planned_date = column.startswith("target") and not is_assignment
        if old or is_planned_date or (row.has(column) and column != "expect_end_date"):
            changes[column] = spelt(new)
    return changes
