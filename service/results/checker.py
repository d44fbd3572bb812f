"""Recounts a schedule from the project and its starts alone.

It shares no code with the solver or with `compilation`, so that a fault in either cannot hide itself.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Literal, NamedTuple

from service.project.model import Activity, Project

Rule = Literal["link", "not_before", "start", "finish_by", "deadline", "max"]


class Span(NamedTuple):
    start: int
    finish: int


@dataclass(frozen=True, slots=True)
class Load:
    peak: Fraction
    #: The first unbroken stretch in which one set of activities makes the peak. None if nothing is used.
    peak_span: Span | None
    peak_activities: list[str]
    periods_at_peak: int
    #: Demand times duration, summed.
    work: Fraction

    @property
    def capacity(self) -> int:
        return ceil(self.peak)


@dataclass(frozen=True, slots=True)
class Breach:
    """A broken rule: `found` stands where `limit` should have held."""

    rule: Rule
    activities: list[str]
    found: int
    limit: int
    #: Whether the two are times at which something finishes. None if they are not times.
    is_finish: bool | None
    #: The link's type, or the resource's id.
    subject: str = ""


@dataclass(frozen=True, slots=True)
class Audit:
    #: Of every activity, summaries too.
    spans: Mapping[str, Span]
    makespan: int
    usage: Mapping[str, Load]
    resource_cost: Fraction
    tardiness_cost: Fraction
    breaches: list[Breach]

    @property
    def cost(self) -> Fraction:
        return self.resource_cost + self.tardiness_cost


def audit(project: Project, starts: Mapping[str, int]) -> Audit:
    """`starts` has every activity that is not a summary. The time taken does not depend on the horizon."""
    work = [activity for activity in project.activities if activity.id not in project.summaries]
    spans = _spans(project, work, starts)
    makespan = max(span.finish for span in spans.values())
    users: dict[str, list[tuple[str, Decimal]]] = defaultdict(list)
    for activity in work:
        for resource_id, amount in activity.demands.items():
            if amount and activity.duration:
                users[resource_id].append((activity.id, amount))
    usage = {resource.id: _load(users[resource.id], spans) for resource in project.resources}

    resource_cost = Fraction(0)
    breaches = [breach for activity in project.activities for breach in _breaches(activity, spans)]
    for resource in project.resources:
        used = usage[resource.id]
        resource_cost += Fraction(resource.unit_cost) * max(0, used.capacity - resource.owned)
        if resource.max is not None and used.capacity > resource.max:
            breaches.append(
                Breach("max", used.peak_activities, used.capacity, resource.max, None, resource.id)
            )
    if project.deadline is not None and makespan > project.deadline:
        late = [activity.id for activity in work if spans[activity.id].finish > project.deadline]
        breaches.append(Breach("deadline", late, makespan, project.deadline, True))
    lateness = 0 if project.due is None else max(0, makespan - project.due)
    return Audit(spans, makespan, usage, resource_cost, Fraction(project.tardiness_cost) * lateness, breaches)


def _spans(project: Project, work: list[Activity], starts: Mapping[str, int]) -> dict[str, Span]:
    parents = {activity.id: activity.parent for activity in project.activities}
    spans: dict[str, Span] = {}
    for activity in work:
        span = spans[activity.id] = Span(starts[activity.id], starts[activity.id] + activity.duration)
        summary = activity.parent
        while summary is not None:
            so_far = spans.get(summary)
            if so_far is not None:
                span = Span(min(so_far.start, span.start), max(so_far.finish, span.finish))
            if span == so_far:
                break
            spans[summary] = span
            summary = parents[summary]
    return spans


def _breaches(activity: Activity, spans: Mapping[str, Span]) -> Iterator[Breach]:
    start, finish = spans[activity.id]
    earliest = activity.not_before or 0
    if start < earliest:
        yield Breach("not_before", [activity.id], start, earliest, False)
    if activity.start is not None and start != activity.start:
        yield Breach("start", [activity.id], start, activity.start, False)
    if activity.finish_by is not None and finish > activity.finish_by:
        yield Breach("finish_by", [activity.id], finish, activity.finish_by, True)
    for link in activity.predecessors:
        before = spans[link.id]
        ready = (before.finish if link.type in ("FS", "FF") else before.start) + link.lag
        holds_finish = link.type in ("FF", "SF")
        found = finish if holds_finish else start
        if found < ready:
            yield Breach("link", [link.id, activity.id], found, ready, holds_finish, link.type)


def _load(users: list[tuple[str, Decimal]], spans: Mapping[str, Span]) -> Load:
    changes: dict[int, int] = defaultdict(int)
    work = 0
    for activity_id, amount in users:
        (start, finish), hundredths = spans[activity_id], int(amount * 100)
        changes[start] += hundredths
        changes[finish] -= hundredths
        work += hundredths * (finish - start)
    times = sorted(changes)
    load = peak = periods_at_peak = 0
    first: Span | None = None
    for time, following in pairwise(times):
        load += changes[time]
        if load > peak:
            peak, first, periods_at_peak = load, Span(time, following), 0
        if load == peak:
            periods_at_peak += following - time
    running = [name for name, _ in users if first and spans[name].start <= first.start < spans[name].finish]
    return Load(Fraction(peak, 100), first, running, periods_at_peak, Fraction(work, 100))
