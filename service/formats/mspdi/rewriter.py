"""Writes new starts into the MS Project file that a plan came from, and keeps the rest of it."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from lowpeak.service.formats.decoding.markup import Element, Record
from lowpeak.service.formats.exporting.holding import holding_of
from lowpeak.service.formats.exporting.lag_notes import NOT_KEPT, lag_notes
from lowpeak.service.formats.exporting.placement import Move, Placement
from lowpeak.service.formats.mspdi.assignments import Assigned
from lowpeak.service.formats.mspdi.elements import (
    REMAINING_WORK,
    START_NO_EARLIER_THAN,
    add_link,
    put,
    remove,
    serialised,
    update,
)
from lowpeak.service.formats.mspdi.holds import named_uid, set_notes, settings_of
from lowpeak.service.formats.mspdi.reader import MspdiFile
from lowpeak.service.formats.mspdi.resizing import resize_task
from lowpeak.service.formats.plans.holds import MANUAL_START, Marks, Replacement, Setting
from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import WorkTime
from lowpeak.service.project.phrases import printable


def rewrite_mspdi(root: Element, placement: Placement) -> bytes:
    file = MspdiFile(root, ImportWarnings())
    moves, places = placement.moves(file.plan), placement.places
    summaries = {task.parent for task in file.plan.tasks}

    def may_follow(uid: str, leader: str) -> bool:
        """A link cannot reach into another project's tasks, and a manual task takes no notice of one."""
        return uid.rpartition("/")[0] == leader.rpartition("/")[0] and not file.tasks[uid].task.placed_by_hand

    constrained, follows = holding_of(file.plan, placement, moves, may_follow, is_primavera=False)
    for uid, leader in follows.items():
        add_link(file.tasks[uid].record.element, file.tasks[leader].record["UID"])
        _add_notes(
            file.tasks[uid].record, Marks(follows=named_uid(file.tasks[leader].record["UID"])).sentences()
        )
    for uid, (task, record) in file.tasks.items():
        if uid in moves and not record.flag("ExternalTask"):
            _move_task(task, record, moves[uid], task.calendar or file.plan.calendar, uid in constrained)
            _add_notes(record, _marks(task, record, moves[uid]).sentences())
        elif uid in summaries and uid in places and not record.flag("Manual"):
            start, finish = places[uid]
            update(record.element, Finish=finish, EarlyFinish=finish)
            if task.progress == "unstarted":
                update(record.element, Start=start, EarlyStart=start)
    by_task: dict[str, list[Assigned]] = defaultdict(list)
    for assigned in file.assigned:
        by_task[assigned.task.id].append(assigned)
    # Resizing comes first, as it reads the assignments' old dates.
    for uid, move in moves.items():
        if move.resizing:
            resize_task(file.tasks[uid].record, move.resizing, by_task[uid])
        for assigned in by_task[uid]:
            if move.has_moved or assigned.leveling_delay:
                _move_assignment(assigned, move)
    for uid, notes in lag_notes(placement.project).items():
        _add_notes(file.tasks[uid].record, map(printable, notes), in_place_of=NOT_KEPT)
    finish = max(place.finish for place in places.values())
    # Scheduled from its finish, a project would pull every task as late as it can go.
    update(root, ScheduleFromStart=True, FinishDate=finish)
    for record in file.project.each("Tasks/Task"):
        if record["UID"] == record["OutlineLevel"] == "0":
            update(record.element, Finish=finish, EarlyFinish=finish)
        if record["ConstraintType"] == "1" and record["UID"] in summaries:
            update(record.element, ConstraintType=0)
    return serialised(root)


def _marks(task: Task, before: Record, move: Move) -> Marks:
    """`before` has the fields as they were read, and its element as they are now."""
    former, written = settings_of(before), settings_of(Record(before.element))
    settings = {name: Replacement(written[name], former[name]) for name in former}
    if task.placed_by_hand and (placed := task.placed_at or task.start):
        settings[MANUAL_START] = Replacement(Setting(moment=move.start), Setting(moment=placed))
    return Marks(settings)


def _add_notes(record: Record, lines: Iterable[str], in_place_of: str | None = None) -> None:
    """`in_place_of` is how the lines begin that an earlier writing may have left."""
    if added := list(lines):
        own = record.element.findtext("{*}Notes", "").splitlines()
        set_notes(
            record, [*(line for line in own if not (in_place_of and line.startswith(in_place_of))), *added]
        )


def _move_task(task: Task, record: Record, move: Move, own: WorkTime, is_constrained: bool) -> None:
    element = record.element
    update(element, LevelingDelay=0)
    if move.has_moved:
        put(element, Start=move.start, Finish=move.finish)
        update(element, EarlyStart=move.start, EarlyFinish=move.finish)
        update(element, ManualStart=move.start, ManualFinish=move.finish)
        for name in ("Stop", "Resume"):
            if task.start and (moment := record.moment(name)):
                update(element, **{name: own.after(move.start, max(0, own.between(task.start, moment)))})
        # A task that moves has not begun, whatever actual dates its tool gave it.
        remove(element, "ActualStart", "ActualFinish")
    if not is_constrained or (record["ConstraintType"] in ("2", "3") and not move.has_moved):
        return
    if mandatory := [end for end, rule, _ in task.constraints if rule == "mandatory"]:
        # No other kind of date would go on overruling its links.
        put(element, ConstraintDate=move.start if mandatory[0] == "start" else move.finish)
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


def _move_assignment(assigned: Assigned, move: Move) -> None:
    """It keeps its place within its task."""
    record, task, own = assigned.record, assigned.task, assigned.calendar
    origin, waited = own.position(move.start), round(assigned.leveling_delay)

    def moved(spread: Record) -> dict[str, datetime]:
        start, finish = spread.moment("Start"), spread.moment("Finish")
        if not (start and finish and task.start and task.minutes):
            return {"Start": move.start, "Finish": move.finish}
        first, last = (own.between(task.start, moment) - waited for moment in (start, finish))
        if move.resizing:
            first, last = (round(move.resizing.of(assigned.resource).moved(time)) for time in (first, last))
        first, last = origin + first, origin + last
        return {"Start": own.start_at(first), "Finish": max(own.start_at(first), own.finish_at(last))}

    dates = moved(record)
    if dates["Start"] < move.start or dates["Finish"] > move.finish:
        dates = {"Start": move.start, "Finish": move.finish}
    update(record.element, **dates, Stop=dates["Start"], Resume=dates["Start"], LevelingDelay=0)
    remove(record.element, "ActualStart", "ActualFinish")
    for spread in list(record.each("TimephasedData")):
        if spread["Type"] == REMAINING_WORK and assigned.pieces:
            update(spread.element, **moved(spread))
        elif spread["Type"] == REMAINING_WORK:
            # Work spread over the old dates would pull the task back to them. MS Project spreads it anew.
            record.element.remove(spread.element)
