"""Writes new starts into the MS Project file that a plan came from, and keeps the rest of it."""

from collections.abc import Sequence

from service.formats.markup import Element, Record
from service.formats.mspdi.elements import START_NO_EARLIER_THAN, put, serialised, update
from service.formats.mspdi.reader import MspdiFile
from service.formats.placement import Move, moves_of, places_of
from service.formats.plan import Task
from service.formats.warnings import ImportWarnings
from service.formats.worktime import WorkTime
from service.project.calendar import Calendar
from service.results.records import ScheduledActivity

_REMAINING_WORK = "1"


def rewrite_mspdi(root: Element, schedule: Sequence[ScheduledActivity], calendar: Calendar) -> bytes:
    file = MspdiFile(root, ImportWarnings())
    moves, places = moves_of(file.plan, schedule, calendar), places_of(schedule, calendar)
    summaries = {task.parent for task in file.plan.tasks}
    for uid, (task, record) in file.tasks.items():
        if uid in moves and not record.flag("ExternalTask"):
            _move_task(task, record, moves[uid], task.calendar or file.plan.calendar)
        elif uid in summaries and uid in places and not record.flag("Manual"):
            start, finish = places[uid]
            update(record.element, Finish=finish, EarlyFinish=finish)
            if task.progress == "unstarted":
                update(record.element, Start=start, EarlyStart=start)
    for assignment in file.project.each("Assignments/Assignment"):
        if (move := moves.get(assignment["TaskUID"])) and move.has_moved:
            _move_assignment(assignment, move)
    finish = max(place.finish for place in places.values())
    # Scheduled from its finish, a project would pull every task as late as it can go.
    update(root, ScheduleFromStart=True, FinishDate=finish)
    for record in file.project.each("Tasks/Task"):
        if record["UID"] == record["OutlineLevel"] == "0":
            update(record.element, Finish=finish, EarlyFinish=finish)
        if record["ConstraintType"] == "1" and record["UID"] in summaries:
            update(record.element, ConstraintType=0)
    return serialised(root)


def _move_task(task: Task, record: Record, move: Move, own: WorkTime) -> None:
    element = record.element
    update(element, LevelingDelay=0)
    if move.has_moved:
        put(element, Start=move.start, Finish=move.finish)
        update(element, EarlyStart=move.start, EarlyFinish=move.finish)
        update(element, ManualStart=move.start, ManualFinish=move.finish)
    elif record["ConstraintType"] in ("2", "3"):
        return
    # A task has one constraint, so a latest date that was there lives on as its deadline.
    latest = [
        moment if end == "finish" else own.after(moment, round(task.minutes))
        for end, rule, moment in task.constraints
        if rule != "after"
    ]
    if latest:
        put(element, Deadline=min(latest))
    put(element, ConstraintType=START_NO_EARLIER_THAN, ConstraintDate=move.start)


def _move_assignment(assignment: Record, move: Move) -> None:
    element = assignment.element
    update(element, Start=move.start, Finish=move.finish, Stop=move.start, Resume=move.start, LevelingDelay=0)
    # Work spread over the old dates would pull the task back to them. MS Project spreads it anew.
    for spread in list(assignment.each("TimephasedData")):
        if spread["Type"] == _REMAINING_WORK:
            element.remove(spread.element)
