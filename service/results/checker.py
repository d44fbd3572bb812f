"""Recounts a schedule from the project and its starts alone.

It shares no code with the solver or with `compilation`, so that a fault in either cannot hide itself.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from lowpeak.service.project.links import ready_time
from lowpeak.service.project.model import Activity, Link, Project, Resource, is_from_finish, is_to_finish
from lowpeak.service.project.timeline import Timeline
from lowpeak.service.results.loads import GRAIN, Load, Span, Use, load_of, total_of
from lowpeak.service.results.stays import Hire, hire_of

Rule = Literal[
    "link", "max_lag", "not_before", "start", "finish_by", "deadline", "max", "calendar", "available", "mode"
]


@dataclass(frozen=True, slots=True)
class Breach:
    """A broken rule: `found` stands where `limit` should have held."""

    rule: Rule
    activities: list[str]
    found: int | Fraction
    limit: int | Fraction
    #: Whether the two are times at which something finishes. None if they are not times.
    is_finish: bool | None
    #: The link's type, or the resource's id.
    subject: str = ""
    #: When a resource is short.
    time: int = 0


@dataclass(frozen=True, slots=True)
class Audit:
    #: Of every activity, summaries too.
    spans: Mapping[str, Span]
    #: The last finish: as a time, and in periods.
    end: int
    makespan: int
    usage: Mapping[str, Load]
    #: Of the resources that are paid for their stay or their arrivals.
    hire: Mapping[str, Hire]
    #: By resource, hire included.
    resource_costs: Mapping[str, Fraction]
    #: The modes' own costs.
    mode_cost: Fraction
    tardiness_cost: Fraction
    breaches: list[Breach]

    @property
    def resource_cost(self) -> Fraction:
        return sum(self.resource_costs.values(), self.mode_cost)

    @property
    def cost(self) -> Fraction:
        return self.resource_cost + self.tardiness_cost


def audit(project: Project, starts: Mapping[str, int]) -> Audit:
    """`starts` has every activity that is not a summary, and the project is in the schedule's modes.

    The time taken does not depend on the horizon.
    """
    timeline, spans = project.timeline, spans_of(project, starts)
    end, uses = max(span.finish for span in spans.values()), uses_of(project, starts)
    costs, usage, hire = {}, {}, {}
    by_id = {activity.id: activity for activity in project.activities}
    breaches = [b for activity in project.activities for b in _breaches(project, activity, by_id, spans)]
    totals: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for activity in project.work:
        for name, total in activity.uses.items():
            totals[name][activity.id] = total
    for resource in project.resources:
        cuts = [time for limit in resource.available for time in (limit.begin, limit.end) if time is not None]
        used = usage[resource.id] = load_of(timeline, uses[resource.id], cuts, is_hired=resource.is_hired)
        if not resource.renewable:
            used = usage[resource.id] = total_of(totals[resource.id])
        costs[resource.id] = Fraction(resource.unit_cost) * max(0, used.capacity - resource.owned)
        if resource.is_hired:
            hire[resource.id] = hire_of(timeline, resource, project.hire_calendars[resource.id], used)
            costs[resource.id] += hire[resource.id].cost
        breaches += _shortages(timeline, resource, used, uses[resource.id])
    if project.deadline is not None and end > project.deadline:
        late = [activity.id for activity in project.work if spans[activity.id].finish > project.deadline]
        breaches.append(Breach("deadline", late, end, project.deadline, True))
    makespan = timeline.period_of(end)
    mode_cost = sum((Fraction(activity.cost) for activity in project.work if activity.cost), Fraction(0))
    tardiness_cost = Fraction(project.tardiness_cost) * (
        0 if project.due is None else max(0, makespan - project.due)
    )
    return Audit(spans, end, makespan, usage, hire, costs, mode_cost, tardiness_cost, breaches)


def uses_of(project: Project, starts: Mapping[str, int]) -> dict[str, list[Use]]:
    """By resource."""
    uses: dict[str, list[Use]] = {resource.id: [] for resource in project.resources}
    for activity in project.work:
        for resource, use in uses_by(project.timeline, activity, starts[activity.id]):
            uses[resource].append(use)
    return uses


def uses_by(timeline: Timeline, activity: Activity, start: int) -> Iterator[tuple[str, Use]]:
    start = timeline.next_work(activity.calendar, start)
    for resource, part in activity.parts():
        span = activity.span_of(part, start, timeline)
        yield resource, Use(activity.id, part.calendar, *span, int(part.units * GRAIN))


def spans_of(project: Project, starts: Mapping[str, int]) -> dict[str, Span]:
    parents = {activity.id: activity.parent for activity in project.activities}
    spans: dict[str, Span] = {}
    for activity in project.work:
        start = finish = starts[activity.id]
        if activity.duration:
            _, finish = project.timeline.span(activity.calendar, start, 0, activity.duration)
        span = spans[activity.id] = Span(start, finish)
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


def _breaches(
    project: Project, activity: Activity, by_id: Mapping[str, Activity], spans: Mapping[str, Span]
) -> Iterator[Breach]:
    timeline, (start, finish) = project.timeline, spans[activity.id]
    is_work = activity.id not in project.summaries
    if is_work and activity.opens_work and (working := timeline.next_work(activity.calendar, start)) != start:
        yield Breach("calendar", [activity.id], start, working, False)
    if activity.fixed_mode not in (None, activity.mode):
        yield Breach("mode", [activity.id], 0, 0, None, activity.fixed_mode or "")
    earliest = activity.not_before or 0
    if start < earliest:
        yield Breach("not_before", [activity.id], start, earliest, False)
    if activity.start is not None and start != activity.start:
        yield Breach("start", [activity.id], start, activity.start, False)
    if activity.finish_by is not None and finish > activity.finish_by:
        yield Breach("finish_by", [activity.id], finish, activity.finish_by, True)
    for link in activity.predecessors:
        since, found = linked_ends(link, activity, spans)
        ready = ready_time(timeline, link, since, (by_id[link.id].calendar, activity.calendar))
        holds_finish, reached = is_to_finish(link.type), found
        if holds_finish and link.may_idle and is_work and activity.duration:
            reached = timeline.next_work(activity.calendar, finish)
        if reached < ready:
            yield Breach("link", [link.id, activity.id], found, ready, holds_finish, link.type)
        if link.max_lag is not None:
            last = timeline.worked(link.calendar, since) + link.max_lag * timeline.ticks_a_period
            if timeline.worked(link.calendar, found) > last:
                limit = (timeline.reaches if holds_finish else timeline.resumes)(link.calendar, max(0, last))
                yield Breach("max_lag", [link.id, activity.id], found, limit, holds_finish, link.type)


def linked_ends(link: Link, successor: Activity, spans: Mapping[str, Span]) -> tuple[int, int]:
    """The times of the predecessor's end and the successor's."""
    before, after = spans[link.id], spans[successor.id]
    return (
        before.finish if is_from_finish(link.type) else before.start,
        after.finish if is_to_finish(link.type) else after.start,
    )


def available_at(resource: Resource, time: int) -> Fraction | None:
    """None outside its ranges of availability."""
    if begun := bisect_right(resource.available, time, key=lambda limit: limit.begin):
        _, end, units = resource.available[begun - 1]
        if end is None or time < end:
            return Fraction(units)
    return None


def _shortages(timeline: Timeline, resource: Resource, used: Load, uses: Sequence[Use]) -> Iterator[Breach]:
    """A breach of its max, and the first breach of its availability."""
    if resource.max is not None and used.capacity > resource.max:
        yield Breach("max", used.peak_activities, used.capacity, resource.max, None, resource.id)
    for start, finish, grains in used.steps if resource.available else ():
        units = available_at(resource, start)
        if units is not None and grains > units * GRAIN:
            within = [
                u._replace(start=start, finish=finish) for u in uses if u.start < finish and start < u.finish
            ]
            worst = load_of(timeline, within)
            time = worst.peak_span.start if worst.peak_span else start
            yield Breach("available", worst.peak_activities, worst.peak, units, None, resource.id, time)
            return
