"""Pushes starts along links until every link holds. All earliest and latest starts come from here."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from lowpeak.solver.model.problem import NEVER, Link, node_of
from lowpeak.solver.model.rules import Rules
from lowpeak.solver.model.structures import cycle_structures

#: Given a group of alternatives and the starts so far, the link that is to hold; or None.
Choice = Callable[[Sequence[Link], Sequence[int]], Link | None]
#: Links that each lead to the next, and the last back to the first.
Cycle = tuple[Link, ...]
#: In one cycle structure. Past so many, all its maximum lags are set aside.
_MOST_CYCLES = 5


@dataclass
class Trace:
    """What a propagation met."""

    #: By activity: the link that pushed it last, and that link's other end.
    pushers: dict[int, tuple[Link, int]] = field(default_factory=dict)
    #: Each would push for ever, so its maximum lags were set aside.
    cycles: list[Cycle] = field(default_factory=list)


class _Direction(NamedTuple):
    """Times rise in it, so backwards they are negated."""

    structures: Sequence[Sequence[int]]
    #: By activity: each link that it pushes, and that link's other end.
    pushed: list[list[tuple[Link, int]]]
    ready: Callable[[Link, int], int]
    first_start: Callable[[int, int], int]
    #: From this time on, each cycle of the calendars is like the one before.
    settled: int


class Propagation:
    """`order` has every activity, each after its predecessors by all but the maximum lags."""

    def __init__(self, rules: Rules, links: Sequence[Link], order: Sequence[int]) -> None:
        problem, self._rules = rules.problem, rules
        self.structures: Sequence[Sequence[int]] = (
            cycle_structures(order, chain(links, problem.max_lags, *problem.alternatives))
            if problem.max_lags
            else [(activity,) for activity in order]
        )
        self._forwards = _Direction(
            self.structures, [[] for _ in order], rules.ready, rules.first_start, problem.settled
        )
        # Lags that are set aside too soon merely leave the latest starts later than they could be.
        self._backwards = _Direction(
            [members[::-1] for members in reversed(self.structures)],
            [[] for _ in order],
            lambda link, time: -rules.due(link, -time),
            lambda activity, time: -rules.last_start(activity, -time),
            -2 * NEVER,
        )
        for link in chain(links, problem.max_lags):
            self._forwards.pushed[link.predecessor].append((link, link.successor))
            self._backwards.pushed[link.successor].append((link, link.predecessor))

    def forwards(
        self,
        starts: Iterable[int],
        choice: Choice | None = None,
        kept: Container[int] = (),
        trace: Trace | None = None,
    ) -> list[int]:
        """The earliest starts from those on. Activities that are `kept` stay, whatever they break."""
        return _Pass(self._rules, self._forwards, list(starts), choice, kept, trace or Trace()).run()

    def backwards(self, starts: Iterable[int]) -> list[int]:
        """The latest starts up to those."""
        negated = _Pass(self._rules, self._backwards, [-start for start in starts], None, (), Trace()).run()
        return [-time for time in negated]


class _Pass:
    def __init__(
        self,
        rules: Rules,
        direction: _Direction,
        times: list[int],
        choice: Choice | None,
        kept: Container[int],
        trace: Trace,
    ) -> None:
        self._problem, self._direction, self._times = rules.problem, direction, times
        self._choice, self._kept, self._trace = choice, kept, trace
        self._group_at = {node_of(group): group for group in self._problem.alternatives if choice}

    def run(self) -> list[int]:
        pushed = self._direction.pushed
        for members in self._direction.structures:
            if len(members) > 1:
                self._settle(members)
            else:
                self._visit(members[0], pushed[members[0]])
        return self._times

    def _visit(self, activity: int, links: Iterable[tuple[Link, int]]) -> None:
        times, direction = self._times, self._direction
        group = self._group_at.get(activity)
        if group and self._choice and (link := self._choice(group, times)):
            self._push(link.predecessor, [(link, link.successor)])
        if activity not in self._kept:
            times[activity] = direction.first_start(activity, times[activity])
        self._push(activity, links)

    def _push(self, source: int, links: Iterable[tuple[Link, int]]) -> None:
        times, ready = self._times, self._direction.ready
        for link, other in links:
            if (time := ready(link, times[source])) > times[other] and other not in self._kept:
                times[other], self._trace.pushers[other] = time, (link, source)

    def _settle(self, members: Sequence[int]) -> None:
        """Makes the links within a cycle structure hold, and then pushes what follows it."""
        times, pushed, pushers = self._times, self._direction.pushed, self._trace.pushers
        before = {activity: times[activity] for activity in members}
        from_outside = {activity: pushers[activity] for activity in members if activity in pushers}
        inner = {activity: [each for each in pushed[activity] if each[1] in before] for activity in members}
        cycles: list[Cycle] = []
        while cycle := self._sweep(inner):
            cycles.append(cycle)
            for activity, links in inner.items():
                links[:] = (
                    (link, other)
                    for link, other in links
                    if not (link.is_maximum and (link in cycle or len(cycles) >= _MOST_CYCLES))
                )
                times[activity] = before[activity]
                pushers.pop(activity, None)
            pushers |= from_outside
        self._trace.cycles += cycles
        for activity in members:
            self._push(activity, (each for each in pushed[activity] if each[1] not in before))

    def _sweep(self, inner: dict[int, list[tuple[Link, int]]]) -> Cycle | None:
        """Visits them in turn until none moves, or some would move for ever."""
        times, visited_at = self._times, dict[int, int]()
        horizon = self._horizon(inner)
        while True:
            for activity, links in inner.items():
                if visited_at.get(activity) != times[activity] or activity in self._group_at:
                    self._visit(activity, links)
                    visited_at[activity] = times[activity]
            moved = [activity for activity in inner if visited_at[activity] != times[activity]]
            if not moved:
                return None
            for steps in self._cycles_behind(moved):
                if times[steps[0][1]] > horizon or self._gains_for_ever(steps):
                    return tuple(link for link, _ in steps)

    def _horizon(self, inner: dict[int, list[tuple[Link, int]]]) -> int:
        """Once the calendars have settled, the earliest starts never leave a whole cycle of them empty."""
        problem, calendars = self._problem, self._problem.calendars
        horizon = max(self._direction.settled, *(self._times[activity] for activity in inner))
        for activity, links in inner.items():
            given = problem.activities[activity]
            lags = (calendars.longest_span(link.calendar, max(0, link.lag)) for link, _ in links)
            horizon += calendars.longest_span(given.calendar, given.longest or given.duration)
            horizon += max(lags, default=0) + calendars.cycle
        return horizon

    def _cycles_behind(self, moved: Iterable[int]) -> Iterable[list[tuple[Link, int]]]:
        """Among the last pushes. Each step has a link, and the activity that it pushed from."""
        pushers, reached_from = self._trace.pushers, dict[int, int]()
        for last in moved:
            path, activity = [], last
            while activity in pushers and activity not in reached_from:
                reached_from[activity] = last
                path.append(activity)
                activity = pushers[activity][1]
            if reached_from.get(activity) == last and activity in path:
                yield [pushers[each] for each in reversed(path[path.index(activity) :])]

    def _gains_for_ever(self, steps: Sequence[tuple[Link, int]]) -> bool:
        """With calendars, a cycle may gain on one day of the week and close on another."""
        if any(link in self._group_at.get(end, ()) for link, _ in steps for end in link[:2]):
            return False  # Another alternative may take over.
        direction, time, since = self._direction, self._times[steps[0][1]], None
        while since is None or time < since + self._problem.calendars.cycle:
            began = least = time
            for link, source in steps:
                time = direction.ready(link, direction.first_start(source, time))
                least = min(least, time)
            if time <= began:
                return False
            if since is None and least >= direction.settled:
                since = began
        return True


def chain_to(last: int, pusher: dict[int, int]) -> list[int]:
    """Activities that each push the next. It goes back until one has no pusher, or would come twice."""
    chain = {last: None}
    while last in pusher and pusher[last] not in chain:
        last = pusher[last]
        chain[last] = None
    return list(reversed(chain))
