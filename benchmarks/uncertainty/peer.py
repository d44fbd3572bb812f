"""A plain Python simulator, as an analyst would write one. It shares no code with the product's.

It takes each activity after its predecessors, and each demand as its greatest for the whole activity.
"""

import heapq
import random
from collections.abc import Mapping
from math import sqrt
from statistics import NormalDist

from lowpeak.service.project.model import Activity, Project
from lowpeak.service.project.uncertainty import Spread


def plain_finishes(
    project: Project, starts: Mapping[str, int], capacities: Mapping[str, int], runs: int, seed: int = 0
) -> list[int]:
    """Of a project with no summaries."""
    draw, order, spread = random.Random(seed), _order(project, starts), project.uncertainty or Spread()
    needs = {a.id: _needs(a) for a in order}
    low, high, correlation = map(float, spread)
    together, alone, normal = sqrt(correlation), sqrt(1 - correlation), NormalDist()

    def duration(activity: Activity, shared: float) -> int:
        if not activity.duration or activity.finished:
            return activity.duration
        quantile = normal.cdf(together * shared + alone * draw.gauss())
        if quantile * (high - low) < 1 - low:
            return max(1, round(activity.duration * (low + sqrt(quantile * (high - low) * (1 - low)))))
        return max(1, round(activity.duration * (high - sqrt((1 - quantile) * (high - low) * (high - 1)))))

    finishes = []
    for _ in range(runs):
        shared = draw.gauss()
        finishes.append(_finish(project, [(a, duration(a, shared)) for a in order], needs, capacities))
    return finishes


def _needs(activity: Activity) -> dict[str, float]:
    return {
        name: float(part.units) for name, part in sorted(activity.parts(), key=lambda pair: pair[1].units)
    }


def _order(project: Project, starts: Mapping[str, int]) -> list[Activity]:
    waiting = [len(activity.predecessors) for activity in project.activities]
    successors: dict[str, list[int]] = {activity.id: [] for activity in project.activities}
    for index, activity in enumerate(project.activities):
        for link in activity.predecessors:
            successors[link.id].append(index)
    ready = sorted((starts[a.id], index) for index, a in enumerate(project.activities) if not waiting[index])
    order = []
    while ready:
        order.append(project.activities[heapq.heappop(ready)[1]])
        for index in successors[order[-1].id]:
            waiting[index] -= 1
            if not waiting[index]:
                heapq.heappush(ready, (starts[project.activities[index].id], index))
    return order


def _finish(
    project: Project,
    order: list[tuple[Activity, int]],
    needs: Mapping[str, Mapping[str, float]],
    capacities: Mapping[str, int],
) -> int:
    timeline, spans = project.timeline, dict[str, tuple[int, int]]()
    busy: dict[str, list[tuple[int, float]]] = {name: [] for name in capacities}
    last_start = dict.fromkeys(capacities, 0)
    for activity, duration in order:
        start, calendar = max(activity.not_before or 0, activity.start or 0), activity.calendar
        for link in activity.predecessors:
            to_finish = link.type[1] == "F"
            time = timeline.after_lag(
                link.calendar, spans[link.id][link.type[0] == "F"], link.lag, is_finish=to_finish
            )
            if to_finish and duration:
                time = timeline.resumes(
                    calendar, timeline.worked(calendar, time) - duration * timeline.ticks_a_period
                )
            start = max(start, time)
        for name, units in needs[activity.id].items():
            start = max(start, last_start[name])
            held = busy[name] = sorted(each for each in busy[name] if each[0] > start)
            while sum(amount for _, amount in held) + units > capacities[name] + 1e-9 and held:
                start = max(start, held.pop(0)[0])
        span = spans[activity.id] = (
            timeline.span(calendar, start, 0, duration) if duration else (start, start)
        )
        for name, units in needs[activity.id].items():
            last_start[name] = span[0]
            busy[name].append((span[1], units))
    return max(finish for _, finish in spans.values())
