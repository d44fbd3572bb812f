"""Turns a project into the solver's problem.

A summary is no activity to the solver. Each of its ends that a link or a date needs becomes a node of no
duration, named as the summary and tied to the leaves under it (see `outline.End`).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, count
from math import lcm

from lowpeak.service.planning.demands import Demands
from lowpeak.service.project.links import is_on_one_calendar
from lowpeak.service.project.mixed_timeline import MixedTimeline
from lowpeak.service.project.model import Activity, Link, Project, Resource, is_from_finish, is_to_finish
from lowpeak.service.project.outline import End, Nodes, Outline
from lowpeak.service.project.timeline import Name, Timeline
from lowpeak.solver.model import problem as model
from lowpeak.solver.model.calendars import ALWAYS, ONE_CALENDAR, Calendars

_NO_WORK = model.Mode(0, {})


@dataclass(frozen=True)
class Compiled:
    problem: model.Problem
    #: The activities that are not summaries, which are the first nodes.
    leaf_ids: tuple[str, ...]
    #: How many of the solver's units of money make one of the project's.
    money_scale: int
    #: The activity or summary that each node stands for.
    owner_ids: tuple[str, ...]
    #: By leaf, the ids of the modes that the problem has for it, in order of number.
    mode_ids: tuple[tuple[str, ...], ...]
    #: By maximum lag of the problem: its successor's id, and its link.
    lagged_links: tuple[tuple[str, Link], ...]

    def starts_by_id(self, starts: Sequence[int]) -> dict[str, int]:
        return {leaf: int(starts[node]) for node, leaf in enumerate(self.leaf_ids)}

    def modes_by_id(self, modes: model.Modes) -> dict[str, str]:
        leaves = enumerate(zip(self.leaf_ids, self.mode_ids, strict=True))
        return {leaf: ids[modes.get(node, 0)] for node, (leaf, ids) in leaves if ids}

    def modes_by_node(self, chosen: Mapping[str, str]) -> model.Modes:
        """One that the problem lacks is passed over."""
        leaves = enumerate(zip(self.leaf_ids, self.mode_ids, strict=True))
        return {node: ids.index(chosen[leaf]) for node, (leaf, ids) in leaves if chosen.get(leaf) in ids[1:]}

    def money(self, amount: int) -> Fraction:
        return Fraction(amount, self.money_scale)


def compile_project(project: Project, *, with_choices: bool = False) -> Compiled:
    """Unless `with_choices`, each activity has only the mode that it is in. Choices add nodes at the end."""
    activities, timeline = project.activities, project.timeline
    position = {activity.id: index for index, activity in enumerate(activities)}
    nodes = Nodes(
        Outline([None if a.parent is None else position[a.parent] for a in activities]), len(activities)
    )
    leaves = project.work
    hire_calendars = project.hire_calendars  # First, as it may add calendars to the timeline.
    calendars, calendar_of = _calendars(timeline)

    ways = [_ways_of(leaf) if with_choices else [leaf] for leaf in leaves]

    links, max_lags = [], []
    for index, activity in enumerate(activities):
        for link in activity.predecessors:
            tail, head = nodes.linked(position[link.id], index, link.type)
            from_finish, to_finish = is_from_finish(link.type), is_to_finish(link.type)
            runs_on = calendar_of(link.calendar) if link.lag else ALWAYS
            if is_on_one_calendar(
                timeline, link, (activities[position[link.id]].calendar, activity.calendar)
            ):
                runs_on = calendar_of(activity.calendar)
            may_idle = link.may_idle and to_finish and timeline.is_mixed
            lag = link.lag * timeline.ticks_a_period
            links.append(model.Link(tail, head, lag, from_finish, to_finish, runs_on, may_idle))
            if link.max_lag is not None:
                ends = nodes.linked_back(position[link.id], index, link.type)
                lag, runs_on = -link.max_lag * timeline.ticks_a_period, calendar_of(link.calendar)
                max_lags.append(model.Link(*ends, lag, to_finish, from_finish, runs_on, is_maximum=True))
    not_before, finish_by = _windows(project, nodes, {w[0].id: w for w in ways})

    alternatives = []
    for end, arcs in nodes.ties():
        ties = [model.Link(tail, head, 0, end.is_finish, end.is_finish) for tail, head in arcs]
        if end.is_gate or len(ties) == 1:
            links += ties
        else:
            alternatives.append(tuple(ties))

    demands = Demands(project, chain(*ways), calendar_of)

    def activity_at(node: int, owner: Activity) -> model.Activity:
        is_work = node < len(leaves) and owner.opens_work
        own, *others = (
            (demands.mode_of(way, scale) for way in ways[node]) if node < len(leaves) else [_NO_WORK]
        )
        dates = not_before.get(node, 0), finish_by.get(node)
        calendar = calendar_of(owner.calendar) if is_work else ALWAYS
        return model.Activity(
            _label(owner),
            own.duration,
            own.demands,
            *dates,
            calendar,
            own.parts,
            owner.start is not None,
            owner.planned_start if node < len(leaves) else None,
            own.uses,
            own.cost,
            tuple(others),
        )

    prices = [price for r in project.resources for price in (r.unit_cost, r.period_cost, r.mobilisation_cost)]
    prices += {way.cost for way in chain(*ways)}
    tardiness_cost = Fraction(0 if project.due is None else project.tardiness_cost)
    scale = lcm(*(Fraction(price or 0).denominator for price in (*prices, tardiness_cost)))

    def resource_of(given: Resource) -> model.Resource:
        peak, period, arrival = (
            int(Fraction(p or 0) * scale)
            for p in (given.unit_cost, given.period_cost, given.mobilisation_cost)
        )
        unit, amounts = demands.scales[given.id]
        # Every unit of the peak arrives at least once.
        resource = model.Resource(
            _label(given), peak + arrival, given.owned, given.max, unit, demands.limits_of(given)
        )
        if not (period and amounts):
            return resource
        return_cost = None if given.mobilisation_cost is None else arrival
        return replace(
            resource,
            period_cost=period,
            return_cost=return_cost,
            calendar=calendar_of(hire_calendars[given.id]),
        )

    owners = [activities[owner] for owner in nodes.owners]
    made = [activity_at(node, owner) for node, owner in enumerate(owners)]
    for node, leaf in enumerate(leaves):
        if leaf.start is not None and len(ways[node]) > 1:
            # No latest finish fixes the start in every mode, so a node tied to its start has the date.
            links.append(model.Link(node, len(made), 0))
            made.append(model.Activity(_label(leaf), 0, finish_by=leaf.start, is_fixed=True))
            owners.append(leaf)
    problem = model.Problem(
        activities=tuple(made),
        resources=tuple(map(resource_of, project.resources)),
        links=tuple(links),
        alternatives=tuple(alternatives),
        due=project.due,
        tardiness_cost=int(tardiness_cost * scale),
        deadline=project.deadline,
        calendars=calendars,
        max_lags=tuple(max_lags),
    )
    return Compiled(
        problem,
        tuple(leaf.id for leaf in leaves),
        scale,
        tuple(owner.id for owner in owners),
        tuple(tuple(way.mode for way in each if way.mode is not None) for each in ways),
        project.lagged_links,
    )


def _ways_of(leaf: Activity) -> list[Activity]:
    return leaf.in_each_mode() if leaf.fixed_mode is None else [leaf.in_mode(leaf.fixed_mode)]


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


def _windows(
    project: Project, nodes: Nodes, ways: Mapping[str, Sequence[Activity]]
) -> tuple[dict[int, int], dict[int, int]]:
    """The earliest start and the latest finish of each node that has one."""
    not_before: dict[int, int] = {}
    finish_by: dict[int, int] = {}
    for index, activity in enumerate(project.activities):
        if earliest := max(activity.not_before or 0, activity.start or 0):
            not_before[nodes.at(index, End.START_GATE)] = earliest
        if activity.finish_by is not None:
            finish_by[nodes.at(index, End.FINISH_GATE)] = activity.finish_by
        way, *others = ways.get(activity.id, [activity])
        if activity.start is not None and not others:
            node = nodes.at(index, End.FIRST_START)
            finish = activity.start
            if way.duration and not nodes.outline.is_summary(index):
                _, finish = project.timeline.span(activity.calendar, activity.start, 0, way.duration)
            finish_by[node] = min(finish, finish_by.get(node, finish))
    return not_before, finish_by
