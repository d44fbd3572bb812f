"""Turns a project into the solver's problem.

A summary is no activity to the solver. Each of its ends that a link or a date needs becomes a node of no
duration, named as the summary and tied to the leaves under it (see `outline.End`).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from service.project.limits import DEMAND_DECIMALS
from service.project.model import Activity, Project, Resource
from service.project.outline import End, Nodes, Outline
from solver.model import problem as model

_PARTS = 10**DEMAND_DECIMALS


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
    activities = project.activities
    position = {activity.id: index for index, activity in enumerate(activities)}
    outline = Outline([None if a.parent is None else position[a.parent] for a in activities])
    nodes = Nodes(outline, len(activities))
    leaves = [activities[index] for index in nodes.owners]

    def duration(node: int) -> int:
        return leaves[node].duration if node < len(leaves) else 0

    gaps: dict[tuple[int, int], int] = {}
    for index, activity in enumerate(activities):
        for link in activity.predecessors:
            arc = tail, head = nodes.linked(position[link.id], index, link.type)
            gap = link.lag + (link.type[0] == "F") * duration(tail) - (link.type[1] == "F") * duration(head)
            gaps[arc] = max(gap, gaps.get(arc, gap))
    links = [model.Link(tail, head, gap) for (tail, head), gap in gaps.items()]
    not_before, finish_by = _windows(activities, nodes)

    alternatives = []
    for end, arcs in nodes.ties():
        ties = [
            model.Link(tail, head, end.is_finish * (duration(tail) - duration(head))) for tail, head in arcs
        ]
        if end.is_gate or len(ties) == 1:
            links += ties
        else:
            alternatives.append(tuple(ties))

    demands, steps = _whole_demands(project, leaves)
    prices = [Fraction(resource.unit_cost) for resource in project.resources]
    tardiness_cost = Fraction(0 if project.due is None else project.tardiness_cost)
    scale = lcm(*(price.denominator for price in (*prices, tardiness_cost)))
    problem = model.Problem(
        activities=tuple(
            model.Activity(
                name=_label(activities[owner]),
                duration=duration(node),
                demands=demands[node] if node < len(leaves) else {},
                not_before=not_before.get(node, 0),
                finish_by=finish_by.get(node),
            )
            for node, owner in enumerate(nodes.owners)
        ),
        resources=tuple(
            model.Resource(_label(resource), int(price * scale), resource.owned, resource.max, _PARTS // step)
            for resource, price, step in zip(project.resources, prices, steps, strict=True)
        ),
        links=tuple(links),
        alternatives=tuple(alternatives),
        due=project.due,
        tardiness_cost=int(tardiness_cost * scale),
        deadline=project.deadline,
    )
    return Compiled(problem, tuple(leaf.id for leaf in leaves), scale)


def _label(item: Activity | Resource) -> str:
    """What the solver's reasons call it. An imported id may be one that the planner never sees."""
    return f"{item.id} ({item.name})" if item.name and item.name != item.id else item.id


def _windows(activities: Sequence[Activity], nodes: Nodes) -> tuple[dict[int, int], dict[int, int]]:
    """The earliest start and the latest finish of each node that has one."""
    not_before: dict[int, int] = {}
    finish_by: dict[int, int] = {}
    for index, activity in enumerate(activities):
        if earliest := max(activity.not_before or 0, activity.start or 0):
            not_before[nodes.at(index, End.START_GATE)] = earliest
        if activity.finish_by is not None:
            finish_by[nodes.at(index, End.FINISH_GATE)] = activity.finish_by
        if activity.start is not None:
            node = nodes.at(index, End.FIRST_START)
            finish = activity.start + (0 if nodes.outline.is_summary(index) else activity.duration)
            finish_by[node] = min(finish, finish_by.get(node, finish))
    return not_before, finish_by


def _whole_demands(project: Project, leaves: Sequence[Activity]) -> tuple[list[dict[int, int]], list[int]]:
    """Demands in each resource's coarsest exact step, and that step in hundredths."""
    position = {resource.id: index for index, resource in enumerate(project.resources)}
    in_parts = [
        {
            position[name]: int(amount * _PARTS)
            for name, amount in leaf.demands.items()
            if amount and leaf.duration
        }
        for leaf in leaves
    ]
    steps = [_PARTS] * len(position)
    for demands in in_parts:
        for resource, parts in demands.items():
            steps[resource] = gcd(steps[resource], parts)
    return [{r: parts // steps[r] for r, parts in demands.items()} for demands in in_parts], steps
