"""Work with a fixed start cannot make way. Where it passes a limit, it is counted as only filling it."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.problem import NEVER, Activity, Part, Problem, Resource


def with_fixed_work_capped(problem: Problem) -> Problem:
    """Its schedules are those in which nothing but fixed work is under way wherever a limit is passed."""
    fixed = [
        index
        for index, activity in enumerate(problem.activities)
        if activity.is_fixed and not activity.other_modes
    ]
    if not fixed:
        return problem
    activities = [problem.activities[index] for index in fixed]
    parts = Parts(replace(problem, activities=tuple(activities)))
    starts = ints(activity.not_before for activity in activities)
    first, last = parts.own_starts(starts), parts.own_ends(starts)
    loads, _ = parts.loads(first, last)
    for index, resource in enumerate(problem.resources):
        entries, is_its = np.arange(parts.begin[index], parts.begin[index + 1]), loads.resource == index
        if not is_its.any() or (resource.max is None and not resource.available):
            continue
        edges, room = _room(resource, np.append(loads.begin[is_its], loads.end[is_its]))
        for owner, capped in _capped(parts, entries, first, last, edges, room).items():
            activities[owner] = _with_parts(activities[owner], index, capped)
    changed = dict(zip(fixed, activities, strict=True))
    return replace(problem, activities=tuple(changed.get(i, a) for i, a in enumerate(problem.activities)))


def _room(resource: Resource, times: Ints) -> tuple[Ints, Ints]:
    """Those times and the ones at which its limit changes, and the limit from each to the next."""
    changes = ints(time for limit in resource.available for time in (limit.begin, limit.end) if time < NEVER)
    edges = np.union1d(times, changes)
    room = np.full(len(edges) - 1, NEVER if resource.max is None else resource.max * resource.unit)
    for begin, end, amount in resource.available:
        stretch = slice(*np.searchsorted(edges, (begin, end)))
        room[stretch] = np.minimum(room[stretch], amount)
    return edges, room


def _capped(
    parts: Parts, entries: Ints, first: Ints, last: Ints, edges: Ints, room: Ints
) -> dict[int, list[Part]]:
    """By activity, what fits of those parts; nothing if they all fit. They use up `room`."""
    own_edges = {c: parts.calendars.before_each(c, edges) for c in set(parts.calendar[entries].tolist())}
    capped: dict[int, list[Part]] = {}
    is_over = False
    # With the longest first, work that goes on from one status date keeps even demands.
    for part in entries[np.argsort(first[entries] - last[entries], kind="stable")].tolist():
        calendar, amount = int(parts.calendar[part]), int(parts.amount[part])
        lengths = np.diff(own_edges[calendar].clip(first[part], last[part]))
        worked = np.flatnonzero(lengths)
        taken = np.minimum(room[worked], amount)
        room[worked] -= taken
        is_over |= bool((taken < amount).any())
        offset, kept = int(parts.offset[part]), capped.setdefault(int(parts.activity[part]), [])
        for level, run in groupby(zip(taken.tolist(), lengths[worked].tolist(), strict=True), lambda s: s[0]):
            duration = sum(length for _, length in run)
            if level:
                kept.append(Part(int(parts.resource[part]), level, offset, duration, calendar))
            offset += duration
    return capped if is_over else {}


def _with_parts(activity: Activity, resource: int, parts: list[Part]) -> Activity:
    """In place of all that it had on that resource."""
    demands = {index: amount for index, amount in activity.demands.items() if index != resource}
    others = tuple(part for part in activity.parts if part.resource != resource)
    if (
        parts
        and parts[0] == Part(resource, parts[0].amount, 0, activity.duration, activity.calendar) == parts[-1]
    ):
        return replace(activity, demands=demands | {resource: parts[0].amount}, parts=others)
    return replace(activity, demands=demands, parts=(*others, *sorted(parts, key=lambda part: part.offset)))
