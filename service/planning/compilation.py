"""Turns a project into the solver's problem.

A summary is no activity to the solver. Each of its ends that a link or a date needs becomes a node of no
duration, named as the summary and tied to the leaves under it (see `outline.End`).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import lcm

from service.planning.demands import Demands
from service.project.links import is_on_one_calendar
from service.project.mixed_timeline import MixedTimeline
from service.project.model import Activity, Project, Resource
from service.project.outline import End, Nodes, Outline
from service.project.timeline import Name, Timeline
from solver.model import problem as model
from solver.model.calendars import ALWAYS, ONE_CALENDAR, Calendars


@dataclass(frozen=True)
class Compiled:
    problem: model.Problem
    #: The activities that are not summaries, which are the first nodes.
    leaf_ids: tuple[str, ...]
    #: How many of the solver's units of money make one of the project's.
    money_scale: int

    def starts_by_id(self, starts: Sequence[int]) -> dict[str, int]:
        return {leaf: int(starts[node]) for node, leaf in enumerate(self.leaf_ids)}

    def money(self, amount: int) -> Fraction:
        return Fraction(amount, self.money_scale)


def compile_project(project: Project) -> Compiled:
    activities, timeline = project.activities, project.timeline
    position = {activity.id: index for index, activity in enumerate(activities)}
    nodes = Nodes(
        Outline([None if a.parent is None else position[a.parent] for a in activities]), len(activities)
    )
    leaves = project.work
    calendars, calendar_of = _calendars(timeline)

    def duration(node: int) -> int:
        return leaves[node].duration * timeline.ticks_a_period if node < len(leaves) else 0

    def joined(tail: int, head: int, lag: int, from_finish: bool, to_finish: bool) -> model.Link:
        if timeline.is_mixed:
            return model.Link(tail, head, lag * timeline.ticks_a_period, from_finish, to_finish)
        return model.Link(tail, head, lag + from_finish * duration(tail) - to_finish * duration(head))

    tightest: dict[tuple[int, ...], model.Link] = {}
    for index, activity in enumerate(activities):
        for link in activity.predecessors:
            tail, head = nodes.linked(position[link.id], index, link.type)
            made = joined(tail, head, link.lag, link.type[0] == "F", link.type[1] == "F")
            if timeline.is_mixed:
                runs_on = calendar_of(link.calendar) if link.lag else ALWAYS
                if is_on_one_calendar(
                    timeline, link, (activities[position[link.id]].calendar, activity.calendar)
                ):
                    runs_on = calendar_of(activity.calendar)
                made = made._replace(calendar=runs_on, may_idle=link.may_idle and made.to_finish)
            kind = made[:2] + made[3:]
            tightest[kind] = max(made, tightest.get(kind, made))
    links = list(tightest.values())
    not_before, finish_by = _windows(project, nodes)

    alternatives = []
    for end, arcs in nodes.ties():
        ties = [joined(tail, head, 0, end.is_finish, end.is_finish) for tail, head in arcs]
        if end.is_gate or len(ties) == 1:
            links += ties
        else:
            alternatives.append(tuple(ties))

    demands = Demands(project, calendar_of)

    def activity_at(node: int, owner: Activity) -> model.Activity:
        is_work = node < len(leaves) and owner.opens_work
        whole, parts = demands.of(owner) if is_work else ({}, ())
        dates = not_before.get(node, 0), finish_by.get(node)
        calendar = calendar_of(owner.calendar) if is_work else ALWAYS
        return model.Activity(_label(owner), duration(node), whole, *dates, calendar, parts)

    prices = [Fraction(resource.unit_cost) for resource in project.resources]
    tardiness_cost = Fraction(0 if project.due is None else project.tardiness_cost)
    scale = lcm(*(price.denominator for price in (*prices, tardiness_cost)))
    problem = model.Problem(
        activities=tuple(activity_at(node, activities[owner]) for node, owner in enumerate(nodes.owners)),
        resources=tuple(
            model.Resource(
                _label(r), int(price * scale), r.owned, r.max, demands.scales[r.id].unit, demands.limits_of(r)
            )
            for r, price in zip(project.resources, prices, strict=True)
        ),
        links=tuple(links),
        alternatives=tuple(alternatives),
        due=project.due,
        tardiness_cost=int(tardiness_cost * scale),
        deadline=project.deadline,
        calendars=calendars,
    )
    return Compiled(problem, tuple(leaf.id for leaf in leaves), scale)


def _calendars(timeline: Timeline) -> tuple[Calendars, Callable[[Name], int]]:
    """The solver's, and the number that each of the project's has among them."""
    if not isinstance(timeline, MixedTimeline):
        return ONE_CALENDAR, lambda name: ALWAYS
    whole_axis = ((0, timeline.repeats_from + timeline.cycle),)
    given = [table for table in timeline.tables if table != whole_axis]
    counter = count(1)
    numbers = [ALWAYS if table == whole_axis else next(counter) for table in timeline.tables]
    calendars = Calendars(given, timeline.repeats_from, timeline.cycle, numbers[0], timeline.ticks_a_period)
    return calendars, lambda name: numbers[timeline.key(name)]


def _label(item: Activity | Resource) -> str:
    """What the solver's reasons call it. An imported id may be one that the planner never sees."""
    return f"{item.id} ({item.name})" if item.name and item.name != item.id else item.id


def _windows(project: Project, nodes: Nodes) -> tuple[dict[int, int], dict[int, int]]:
    """The earliest start and the latest finish of each node that has one."""
    not_before: dict[int, int] = {}
    finish_by: dict[int, int] = {}
    for index, activity in enumerate(project.activities):
        if earliest := max(activity.not_before or 0, activity.start or 0):
            not_before[nodes.at(index, End.START_GATE)] = earliest
        if activity.finish_by is not None:
            finish_by[nodes.at(index, End.FINISH_GATE)] = activity.finish_by
        if activity.start is not None:
            node = nodes.at(index, End.FIRST_START)
            finish = activity.start
            if activity.duration and not nodes.outline.is_summary(index):
                _, finish = project.timeline.span(activity.calendar, activity.start, 0, activity.duration)
            finish_by[node] = min(finish, finish_by.get(node, finish))
    return not_before, finish_by
