"""Where a result puts each activity, in the dates and times that a planner's tool wants."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import chain
from typing import NamedTuple

from lowpeak.service.formats.exporting.resizing import Resizing, resizing_of
from lowpeak.service.formats.options import Order
from lowpeak.service.formats.plans.plan import Plan, Task
from lowpeak.service.formats.plans.worktime import WorkTime, midnight
from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project.calendar import Calendar
from lowpeak.service.project.model import Activity, Project, is_from_finish, is_to_finish
from lowpeak.service.project.timeline import Name
from lowpeak.service.results.checker import spans_of
from lowpeak.service.results.loads import Span
from lowpeak.service.results.records import ScheduledActivity
from lowpeak.service.validation.starts import load_starts
from lowpeak.solver.model.timing import relaxed_timing


class Place(NamedTuple):
    start: datetime
    finish: datetime

    def linked_from(self, link_type: str) -> datetime:
        """The end that a link of this type leaves."""
        return self.finish if is_from_finish(link_type) else self.start

    def linked_to(self, link_type: str) -> datetime:
        """The end that a link of this type reaches."""
        return self.finish if is_to_finish(link_type) else self.start


class Move(NamedTuple):
    start: datetime
    finish: datetime
    #: Whether either of its dates has changed.
    has_moved: bool
    resizing: Resizing | None = None


class Placement:
    def __init__(
        self,
        project: Project,
        schedule: Sequence[ScheduledActivity],
        default: Calendar,
        order: Order = "constraints",
    ) -> None:
        """`default` is the project's calendar, or one that stands in for it."""
        self._calendars: dict[Name, Calendar] = dict([(None, default), *project.calendars.items()])
        self.project, self._by_id = project, {activity.id: activity for activity in project.activities}
        self.axis = project.timeline.axis or default
        self.spans = spans_of(project, load_starts(list(schedule), project))
        self.places: dict[str, Place] = {}
        #: By activity, those that hold its resource and that a new link could lead from.
        self.leaders = _leaders(project, schedule, self.spans) if order == "links" else {}
        for activity, entry in zip(project.activities, schedule, strict=True):
            span = self.spans[activity.id]
            start, finish = self.between(*span, activity.calendar)
            if span.start == span.finish:
                opens = entry.get("start_date") == self.axis.iso(span.start, is_finish=False)
                start = finish = (
                    start if entry.get("milestone", "start" if opens else "finish") == "start" else finish
                )
            self.places[activity.id] = Place(start, finish)

    def between(self, begin: int, end: int, calendar: Name) -> Place:
        start, finish = self.axis.start_of(begin), self.axis.finish_of(end)
        if self.axis.period_minutes is None:
            # A tick is then a day, whose hours are each calendar's own.
            own, last_day = self._calendars[calendar], date.fromisoformat(self.axis.iso(end, is_finish=True))
            if hours := own.hours_on(start.date()):
                start = midnight(start) + timedelta(minutes=hours[0][0])
            if end and (hours := own.hours_on(last_day)):
                finish = midnight(last_day) + timedelta(minutes=hours[-1][1])
        return Place(start, finish)

    def moves(self, plan: Plan) -> dict[str, Move]:
        """Of the file's unstarted tasks."""
        axis = WorkTime("", self.axis.week, self.axis.exceptions)
        summaries = {task.parent for task in plan.tasks}
        return {
            task.id: _move(
                task, self._by_id[task.id], task.calendar or plan.calendar, axis, self.places[task.id]
            )
            for task in plan.tasks
            if task.progress == "unstarted" and task.id in self.places and task.id not in summaries
        }


def _leaders(
    project: Project, schedule: Sequence[ScheduledActivity], spans: Mapping[str, Span]
) -> dict[str, list[str]]:
    """All new links follow one order that the old ones keep too, so they can make no cycle."""
    compiled = compile_project(project)
    problem, order = compiled.problem, relaxed_timing(compiled.problem).order
    rank = {node: place for place, node in enumerate(order)}
    key = [spans[leaf].start for leaf in compiled.leaf_ids] + [0] * (len(order) - len(compiled.leaf_ids))
    for link in sorted(
        (*problem.links, *chain(*problem.alternatives)), key=lambda link: rank[link.predecessor]
    ):
        key[link.successor] = max(key[link.successor], key[link.predecessor])
    turn = {leaf: (key[node], rank[node]) for node, leaf in enumerate(compiled.leaf_ids)}
    return {
        entry["id"]: [name for name in holder["activities"] if turn[name] < turn[entry["id"]]]
        for entry in schedule
        for holder in entry.get("held_by", ())
        if holder["kind"] == "resource" and entry["id"] in turn
    }


def _move(task: Task, activity: Activity, own: WorkTime, axis: WorkTime, place: Place) -> Move:
    if activity.modes and (resizing := resizing_of(activity, task.minutes, own.between(*place))):
        start = own.start_at(own.position(place.start))
        return Move(start, own.after(start, round(resizing.minutes)), True, resizing)
    ruler = own if task.minutes and not own.is_elapsed else axis
    if task.start and task.finish and not ruler.between(task.start, place.start):
        return Move(task.start, task.finish, has_moved=False)
    start = own.start_at(own.position(place.start)) if task.minutes else place.start
    return Move(start, own.after(start, round(task.minutes)), has_moved=True)
