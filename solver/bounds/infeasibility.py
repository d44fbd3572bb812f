"""Finds why a problem has no schedule."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lowpeak.solver.model.network import ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.problem import Problem
from lowpeak.solver.model.reason import (
    Clash,
    Exhausted,
    NoOrder,
    Overrun,
    Oversized,
    Reason,
    TooTight,
    Unavailable,
)
from lowpeak.solver.model.rules import UnevenRules
from lowpeak.solver.model.timing import Timing


def evident_reason(timing: Timing) -> Reason | None:
    """Every cause that needs no search."""
    problem = timing.rules.problem
    of_resources: Reason = (*_oversized(problem), *_exhausted(problem), *_unavailable(problem, timing))
    return (*of_resources, *too_tight(timing), *overruns(problem, timing), *_clashes(problem, timing)) or None


def searched_reason(problem: Problem) -> Reason:
    """The reason once a complete search has found nothing."""
    return (NoOrder(limited_resources(problem)),)


def limited_resources(problem: Problem) -> tuple[int, ...]:
    return tuple(index for index, r in enumerate(problem.resources) if r.max is not None or r.available)


def _oversized(problem: Problem) -> Iterator[Oversized]:
    for index, activity in enumerate(problem.activities):
        for part in activity.all_parts():
            resource = problem.resources[part.resource]
            if resource.max is not None and part.amount > resource.max * resource.unit:
                yield Oversized(part.resource, index, part.amount)


def _exhausted(problem: Problem) -> Iterator[Oversized | Exhausted]:
    totals: Counter[int] = Counter()
    limits = {index: r.max * r.unit for index, r in enumerate(problem.resources) if r.max is not None}
    alone = []
    for index, activity in enumerate(problem.activities):
        totals.update(activity.uses)
        alone += [Oversized(r, index, n) for r, n in activity.uses.items() if n > limits.get(r, n)]
    yield from alone
    yield from (Exhausted(r, n) for r, n in sorted(totals.items()) if n > limits.get(r, n))


def _unavailable(problem: Problem, timing: Timing) -> Iterator[Unavailable]:
    if not isinstance(timing.rules, UnevenRules):
        return
    for index in timing.order:
        if closed := timing.rules.closure_met(index, timing.earliest[index]):
            part, begin, _ = closed
            yield Unavailable(part.resource, index, part.amount, problem.calendars.at(part.calendar, begin))


def too_tight(timing: Timing) -> Iterator[TooTight]:
    rules, calendars = timing.rules, timing.rules.problem.calendars
    for found in timing.trace.cycles:
        last = max(place for place, link in enumerate(found) if link.is_maximum)
        *path, lag = cycle = (*found[last + 1 :], *found[: last + 1])
        earlier = later = timing.earliest[lag.successor]
        for link in path:
            later = rules.first_start(link.successor, rules.ready(link, later))
        if lag.from_finish:
            later = rules.finish(lag.predecessor, later)
        given = rules.problem.activities[lag.successor]
        if lag.to_finish and (duration := given.longest or given.duration):
            earlier = calendars.end(given.calendar, calendars.before(given.calendar, earlier) + duration)
        apart = calendars.before(lag.calendar, later) - calendars.before(lag.calendar, earlier)
        yield TooTight(cycle, apart + lag.lag)


def overruns(problem: Problem, timing: Timing) -> Iterator[Overrun]:
    if timing.keeps_dates:
        return
    finishes = [timing.rules.finish(index, start) for index, start in enumerate(timing.earliest)]
    if problem.deadline is not None and timing.critical_path > problem.deadline:
        yield Overrun(finishes.index(timing.critical_path), timing.critical_path, is_of_deadline=True)
    for index, activity in enumerate(problem.activities):
        if activity.finish_by is not None and finishes[index] > activity.finish_by:
            yield Overrun(index, finishes[index], is_of_deadline=False)


def _clashes(problem: Problem, timing: Timing) -> Iterator[Clash]:
    """The worst of each resource, among the activities that can keep their dates."""
    limits = {index: r.max * r.unit for index, r in enumerate(problem.resources) if r.max is not None}
    if not limits:
        return
    parts, earliest, latest = Parts(problem), ints(timing.earliest), ints(timing.latest)
    forced, part = parts.forced_loads(earliest, np.maximum(earliest, latest))
    owner = parts.activity[part]
    for resource, limit in limits.items():
        chosen = np.flatnonzero((forced.resource == resource) & (earliest[owner] <= latest[owner]))
        begin, end, amount = forced.begin[chosen], forced.end[chosen], forced.amount[chosen]
        # Ends go first, so that work which follows on does not count as overlapping.
        order = np.argsort(times := np.append(end, begin), kind="stable")
        load = np.cumsum(np.append(-amount, amount)[order])
        if load.max(initial=0) > limit:
            time = int(times[order[load.argmax()]])
            running = owner[chosen][(begin <= time) & (time < end)]
            yield Clash(resource, tuple(sorted(running.tolist())), int(load.max()), time)
