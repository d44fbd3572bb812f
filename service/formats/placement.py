"""Where a result puts each activity, in the dates and times that a planner's tool wants."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from service.formats.plan import Plan, Task
from service.formats.worktime import WorkTime
from service.project.calendar import Calendar
from service.results.records import ScheduledActivity


class Place(NamedTuple):
    start: datetime
    finish: datetime


class Move(NamedTuple):
    start: datetime
    finish: datetime
    has_moved: bool


def places_of(schedule: Iterable[ScheduledActivity], calendar: Calendar) -> dict[str, Place]:
    places = {}
    for entry in schedule:
        start, finish = calendar.start_of(entry["start"]), calendar.finish_of(entry["finish"])
        if entry["start"] == entry["finish"]:
            in_the_morning = entry.get("start_date") == calendar.iso(entry["start"], is_finish=False)
            start = finish = start if in_the_morning else finish
        places[entry["id"]] = Place(start, finish)
    return places


def moves_of(plan: Plan, schedule: Iterable[ScheduledActivity], calendar: Calendar) -> dict[str, Move]:
    """Of the file's unstarted tasks, each on its own calendar."""
    places = places_of(schedule, calendar)
    main = WorkTime("", calendar.week, calendar.exceptions)
    summaries = {task.parent for task in plan.tasks}
    return {
        task.id: _move(task, task.calendar or plan.calendar, places[task.id], main)
        for task in plan.tasks
        if task.progress == "unstarted" and task.id in places and task.id not in summaries
    }


def _move(task: Task, own: WorkTime, place: Place, main: WorkTime) -> Move:
    if task.start and task.finish and main.position_like(task.start, own) == main.position(place.start):
        return Move(task.start, task.finish, has_moved=False)
    position = own.position_like(place.start, main)
    closes_work = not task.minutes and place.start != main.start_at(main.position(place.start))
    start = own.finish_at(position) if closes_work else own.start_at(position)
    return Move(start, own.after(start, round(task.minutes)), has_moved=True)
