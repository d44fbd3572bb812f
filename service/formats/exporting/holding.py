"""What a written file needs so that its tool starts each task where the result has it: often nothing."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from lowpeak.service.formats.exporting.placement import Move, Place, Placement
from lowpeak.service.formats.plans.plan import Plan, Task, TaskLink
from lowpeak.service.project.model import is_from_finish, is_to_finish


class Holding(NamedTuple):
    #: The tasks that need a constraint.
    constrained: set[str]
    #: By task, the one that it is to follow by a new link instead.
    follows: dict[str, str]


def holding_of(
    plan: Plan,
    placement: Placement,
    moves: Mapping[str, Move],
    may_follow: Callable[[str, str], bool],
    *,
    is_primavera: bool,
) -> Holding:
    """A link holds a task only where the tools agree on what it does."""
    tasks = {task.id: task for task in plan.tasks}
    tasks |= {
        name: replace(tasks[name], minutes=m.resizing.minutes) for name, m in moves.items() if m.resizing
    }
    places = placement.places | {name: Place(move.start, move.finish) for name, move in moves.items()}
    #: In MPXJ's Primavera scheduler, a link to a finish keeps that finish though a date holds the start back.
    doubted: set[str] = set()
    waiting: dict[str, set[str]] = defaultdict(set)
    holding, pending = Holding(set(), {}), list(moves)
    while pending:
        task, start = tasks[name := pending.pop()], moves[name].start
        links = list(_links_over(task, tasks))
        driven = [(k, date) for k in links if (date := _driven_start(k, task, tasks, places, plan))]
        dates = list(_dates_that_hold(task, plan, is_primavera, has_links=bool(links)))
        linked = {link.predecessor for link in links}
        drivers = [
            link
            for link, date in driven
            if _starts_at(task, plan, date, start)
            and not (is_from_finish(link.type) and link.predecessor in doubted)
        ]
        leaders = (
            other
            for other in placement.leaders.get(name, ())
            if other in moves and other not in linked and other not in doubted
            if may_follow(name, other) and _starts_at(task, plan, places[other].finish, start)
        )
        holding.follows.pop(name, None)
        if _is_displaced(task, plan, [*dates, *(date for _, date in driven)], start):
            holding.constrained.add(name)
        elif not drivers and not any(_starts_at(task, plan, date, start) for date in dates):
            if leader := next(leaders, None):
                holding.follows[name] = leader
            else:
                holding.constrained.add(name)
        for other in filter(None, (holding.follows.get(name), *(link.predecessor for link in drivers))):
            waiting[other].add(name)
        is_dated = name in holding.constrained or not (drivers or name in holding.follows)
        if is_primavera and is_dated and task.minutes and any(is_to_finish(link.type) for link in links):
            doubted.add(name)
            pending += sorted(waiting.pop(name, ()))
    return holding


def _starts_at(task: Task, plan: Plan, ready: datetime, start: datetime) -> bool:
    """Tools differ on whether a task waits for its resources' working time, or only their work does."""
    calendars = [task.calendar]
    if any(assignment.calendar for assignment in task.assignments):
        calendars.append(task.named_calendar)
    return not any((calendar or plan.calendar).between(ready, start) for calendar in calendars)


def _constraint_starts(task: Task, plan: Plan) -> Iterator[tuple[str, datetime]]:
    own = task.calendar or plan.calendar
    for end, rule, moment in task.constraints:
        yield rule, moment if end == "start" else own.start_at(own.position(moment) - round(task.minutes))


def _dates_that_hold(task: Task, plan: Plan, is_primavera: bool, *, has_links: bool) -> Iterator[datetime]:
    """Only Primavera starts nothing before the status date."""
    yield from filter(
        None, (task.status_date if is_primavera else None, None if has_links else task.project_start)
    )
    yield from (moment for rule, moment in _constraint_starts(task, plan) if rule != "before")


def _is_displaced(task: Task, plan: Plan, earliest: list[datetime], start: datetime) -> bool:
    """Whether its tool would push it later, or pull it back to a latest or a mandatory date."""
    own = task.calendar or plan.calendar
    latest = (moment for rule, moment in _constraint_starts(task, plan) if rule != "after")
    return (
        task.is_late_as_possible
        or any(own.between(date, start) < 0 for date in earliest)
        or any(own.between(date, start) > 0 for date in latest)
    )


def _links_over(task: Task, tasks: Mapping[str, Task]) -> Iterator[TaskLink]:
    """Its own, and those that hold back the start of a summary above it."""
    yield from task.links
    while task.parent is not None:
        task = tasks[task.parent]
        yield from (link for link in task.links if not is_to_finish(link.type))


def _driven_start(
    link: TaskLink, task: Task, tasks: Mapping[str, Task], places: Mapping[str, Place], plan: Plan
) -> datetime | None:
    """The start that a link gives. None for a link from the start of begun work, on which tools differ."""
    before = tasks.get(link.predecessor)
    if before is None or before.id not in places or link.is_passed_on:
        return None
    if before.progress != "unstarted" and not (is_from_finish(link.type) and before.finish):
        return None
    ready = places[before.id].linked_from(link.type) if before.progress == "unstarted" else before.finish
    assert ready is not None
    ready = (link.calendar or plan.calendar).after(ready, round(link.lag))
    own = task.calendar or plan.calendar
    return own.start_at(own.position(ready) - round(task.minutes)) if is_to_finish(link.type) else ready
