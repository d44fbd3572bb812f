"""When one activity may start, and how one link binds two. Each is a rising function of a time."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from lowpeak.solver.model.problem import NEVER, OVERHANG, Link, Part, Problem

REMEMBERED_TIMES = 1 << 15


class Rules:
    """Of a plain problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._activities = problem.activities
        self._longest = [a.longest or a.duration for a in problem.activities]

    def finish(self, activity: int, start: int) -> int:
        return start + self._activities[activity].duration

    def start_to_finish_by(self, activity: int, time: int) -> int:
        """No later start finishes by that time."""
        return time - self._activities[activity].duration

    def first_start(self, activity: int, time: int) -> int:
        """The first from that time that its calendar and its resources allow, if there is one."""
        return time

    def last_start(self, activity: int, time: int) -> int:
        return time

    def gap(self, link: Link) -> int:
        """The least time from the predecessor's start to the successor's, which covers any type and lag."""
        gap = link.lag
        if link.from_finish:
            gap += self._activities[link.predecessor].duration
        if link.to_finish:
            gap -= self._longest[link.successor]
        return gap

    def ready(self, link: Link, start: int) -> int:
        """No sooner start of the successor keeps the link, given the predecessor's."""
        return start + self.gap(link)

    def due(self, link: Link, start: int) -> int:
        """No later start of the predecessor keeps the link, given the successor's."""
        time = self.latest_end(link, start)
        return self.start_to_finish_by(link.predecessor, time) if link.from_finish else time

    def latest_end(self, link: Link, start: int) -> int:
        """Likewise, of the predecessor's end that the link counts from."""
        return start - link.lag + (self._longest[link.successor] if link.to_finish else 0)


class Closure(NamedTuple):
    """The ranges of a part's own time in which its resource has less than the part needs."""

    part: Part
    begins: list[int]
    ends: list[int]


class ClosureMet(NamedTuple):
    part: Part
    begin: int
    end: int


class UnevenRules(Rules):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        calendars = problem.calendars
        # A pass over a large plan asks about the same few thousand times again and again.
        remembering = lru_cache(REMEMBERED_TIMES)
        self._before: Callable[[int, int], int] = remembering(calendars.before)
        self._at: Callable[[int, int], int] = remembering(calendars.at)
        self._end: Callable[[int, int], int] = remembering(calendars.end)

    def finish(self, activity: int, start: int) -> int:
        calendar, duration = self._activities[activity].calendar, self._activities[activity].duration
        return self._end(calendar, self._before(calendar, start) + duration) if duration else start

    def start_to_finish_by(self, activity: int, time: int) -> int:
        calendar, duration = self._activities[activity].calendar, self._activities[activity].duration
        return self._at(calendar, self._before(calendar, time) - duration) if duration else time

    def first_start(self, activity: int, time: int) -> int:
        calendar = self._activities[activity].calendar
        while True:
            start = self._at(calendar, self._before(calendar, time))
            closed = self.closure_met(activity, start)
            if closed is None or closed.end >= NEVER:
                return start
            time = self._end(closed.part.calendar, closed.end - closed.part.offset)

    def last_start(self, activity: int, time: int) -> int:
        calendar = self._activities[activity].calendar
        while True:
            start = self._at(calendar, self._before(calendar, time + 1) - 1)
            if (closed := self.closure_met(activity, start)) is None:
                return start
            part, begin, _ = closed
            if part.duration == OVERHANG:
                time = self.start_to_finish_by(activity, self._at(part.calendar, begin))
            else:
                time = self._at(part.calendar, begin - part.duration - part.offset)

    def ready(self, link: Link, start: int) -> int:
        time = self.finish(link.predecessor, start) if link.from_finish else start
        own = self._before(link.calendar, time) + link.lag
        time = self._end(link.calendar, own) if closes(link) else self._at(link.calendar, own)
        calendar, duration = self._activities[link.successor].calendar, self._longest[link.successor]
        if not (link.to_finish and duration):
            return time
        strict = not link.may_idle
        return self._at(calendar, self._before(calendar, time - strict) + strict - duration)

    def latest_end(self, link: Link, start: int) -> int:
        time, calendar = start, self._activities[link.successor].calendar
        if link.to_finish and (duration := self._longest[link.successor]):
            own = self._before(calendar, start) + duration
            time = self._at(calendar, own) if link.may_idle else self._end(calendar, own)
        opens = not closes(link)
        return self._at(link.calendar, self._before(link.calendar, time + opens) - opens - link.lag)

    def closure_met(self, activity: int, start: int) -> ClosureMet | None:
        """A part that this start puts where its resource has too little, and that range of its own time."""
        for part, begins, ends in self._closures.get(activity, ()):
            own = self._before(part.calendar, start) + part.offset
            own_end = own + part.duration
            if part.duration == OVERHANG:
                own_end = self._before(part.calendar, self.finish(activity, start))
            index = bisect_right(ends, own)
            if index < len(ends) and max(own, begins[index]) < own_end:
                return ClosureMet(part, begins[index], ends[index])
        return None

    @cached_property
    def _closures(self) -> dict[int, list[Closure]]:
        resources = self.problem.resources
        ranges: dict[tuple[int, int, int], tuple[list[int], list[int]]] = {}
        closures: dict[int, list[Closure]] = {}
        if not any(resource.available for resource in resources):
            return closures
        for index, activity in enumerate(self._activities):
            for part in activity.all_parts():
                key = part.resource, part.amount, part.calendar
                if key not in ranges:
                    ranges[key] = self._closed_to(part)
                if ranges[key][0]:
                    closures.setdefault(index, []).append(Closure(part, *ranges[key]))
        return closures

    def _closed_to(self, part: Part) -> tuple[list[int], list[int]]:
        begins, ends = [], []
        for begin, end, amount in self.problem.resources[part.resource].available:
            first = self._before(part.calendar, begin)
            last = 2 * NEVER if end >= NEVER else self._before(part.calendar, end)
            if amount < part.amount and first < last:
                begins.append(first)
                ends.append(last)
        return begins, ends


class ArrayRules(UnevenRules):
    """The same rules, for an array of starts at once."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        calendars: Any = problem.calendars
        self._before, self._at, self._end = calendars.before_each, calendars.at_each, calendars.end_each
        self.finish_each: Callable[[int, Any], Any] = self.finish
        self.ready_each: Callable[[Link, Any], Any] = self.ready


def closes(link: Link) -> bool:
    """Whether its lag ends when work stops, as on Friday evening, and not when work goes on, on Monday."""
    return link.lag > 0 or link.to_finish or link.is_maximum


def rules_of(problem: Problem) -> Rules:
    return UnevenRules(problem) if problem.is_uneven else Rules(problem)
