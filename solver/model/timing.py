"""Earliest and latest starts, from links, dates and availability alone."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from operator import le

from lowpeak.solver.model.modes import relaxation
from lowpeak.solver.model.problem import NEVER, Link, Problem, holds_finish
from lowpeak.solver.model.propagation import Propagation, Trace, chain_to
from lowpeak.solver.model.rules import Rules, rules_of


@dataclass(frozen=True)
class Timing:
    rules: Rules
    links: Sequence[Link]
    propagation: Propagation
    #: Every activity, each after all of its predecessors.
    order: Sequence[int]
    earliest: Sequence[int]
    critical_path: int
    #: Of the earliest starts. Those break the maximum lags of its `cycles`, which no schedule keeps.
    trace: Trace

    @cached_property
    def latest(self) -> Sequence[int]:
        """The latest starts that keep the hard dates; near `NEVER` where none binds."""
        problem = self.rules.problem
        deadline = NEVER if problem.deadline is None else problem.deadline
        return self._latest_by(
            deadline if a.finish_by is None else min(deadline, a.finish_by) for a in problem.activities
        )

    @cached_property
    def tail(self) -> Sequence[int]:
        """The time from an activity's start to the project's end, if that is the critical path's."""
        return [
            self.critical_path - start for start in self._latest_by([self.critical_path] * len(self.order))
        ]

    def _latest_by(self, finishes: Iterable[int]) -> list[int]:
        return self.propagation.backwards(
            map(self.rules.start_to_finish_by, range(len(self.order)), finishes)
        )

    @property
    def keeps_dates(self) -> bool:
        """And the maximum lags."""
        return not self.trace.cycles and all(map(le, self.earliest, self.latest))

    def chain_to(self, last: int) -> list[int]:
        """Activities that each set the earliest start of the next, up to that one."""
        rules, earliest, pusher = self.rules, self.earliest, {}
        for link in chain(*rules.problem.alternatives, self.links):
            ready = rules.ready(link, earliest[link.predecessor])
            if rules.first_start(link.successor, ready) == earliest[link.successor]:
                pusher[link.successor] = link.predecessor
        # Round a cycle structure every link may be tight, so only the pushes that were made tell.
        for activity in (a for members in self.propagation.structures if members[1:] for a in members):
            pusher.pop(activity, None)
            if activity in self.trace.pushers:
                _, pusher[activity] = self.trace.pushers[activity]
        return chain_to(last, pusher)

    def can_hold(self, link: Link) -> bool:
        return self.rules.ready(link, self.earliest[link.predecessor]) <= self.latest[link.successor]

    def ease(self, link: Link) -> tuple[bool, int, str, str]:
        """Greater for an alternative that costs less time. Names break ties, so that rows do not."""
        spare = self.earliest[link.successor] - self.rules.ready(link, self.earliest[link.predecessor])
        activities = self.rules.problem.activities
        return self.can_hold(link), spare, activities[link.predecessor].name, activities[link.successor].name

    def latest_for(self, makespan: int) -> list[int]:
        """The latest starts that keep the hard dates and end by then."""
        if (deadline := self.rules.problem.deadline) is not None and deadline <= makespan:
            return list(self.latest)
        by_then = (self.rules.start_to_finish_by(activity, makespan) for activity in range(len(self.order)))
        return self.propagation.backwards(map(min, self.latest, by_then))

    def mended(self, starts: Iterable[int], kept: Container[int] = ()) -> list[int]:
        """Moves starts later until every link holds, and the least harmful of each group of alternatives."""

        def least_harmful(group: Sequence[Link], times: Sequence[int]) -> Link:
            def harm(link: Link) -> tuple[bool, int]:
                ready = self.rules.ready(link, times[link.predecessor])
                return ready > self.latest[link.successor], ready - times[link.successor]

            return min(group, key=harm)

        return self.propagation.forwards(starts, least_harmful, kept)


def relaxed_timing(problem: Problem) -> Timing:
    """Windows that hold for every schedule, whichever alternatives and modes it has."""
    return _timing(rules_of(relaxation(problem)), problem.links)


def anchored_timing(problem: Problem, relaxed: Timing) -> Timing:
    """Commits to the easiest link of each group of alternatives, which gives earliest starts that keep all.

    Finishes go first, as the activity that they hold back may be the one that would have opened a summary.
    """
    timing = relaxed
    for of_finishes in (True, False):
        groups = [group for group in problem.alternatives if holds_finish(group) == of_finishes]
        if chosen := [max(group, key=timing.ease) for group in groups]:
            timing = _timing(relaxed.rules, (*timing.links, *chosen))
    return timing


def early_starts(problem: Problem) -> Sequence[int]:
    """The baseline: everything as early as its links allow, whatever that does to hard dates and limits."""
    own = problem.in_modes({})
    return anchored_timing(own, relaxed_timing(own)).earliest


def _timing(rules: Rules, links: Sequence[Link]) -> Timing:
    problem = rules.problem
    order = _link_order(len(problem.activities), chain(links, *problem.alternatives))
    propagation, trace = Propagation(rules, links, order), Trace()

    def first_to_start(group: Sequence[Link], starts: Sequence[int]) -> Link | None:
        """Any one activity may be spared a summary's finish, so that holds none back."""
        return None if holds_finish(group) else min(group, key=lambda link: starts[link.predecessor])

    earliest = propagation.forwards(
        (max(0, a.not_before) for a in problem.activities), first_to_start, trace=trace
    )
    critical_path = max(map(rules.finish, range(len(order)), earliest), default=0)
    return Timing(rules, links, propagation, order, earliest, critical_path, trace)


def _link_order(count: int, links: Iterable[Link]) -> list[int]:
    successors: list[list[int]] = [[] for _ in range(count)]
    waiting = [0] * count
    for link in links:
        successors[link.predecessor].append(link.successor)
        waiting[link.successor] += 1
    order = [index for index in range(count) if not waiting[index]]
    for index in order:
        for successor in successors[index]:
            waiting[successor] -= 1
            if not waiting[successor]:
                order.append(successor)
    if len(order) < count:
        raise ValueError("The problem's links form a cycle.")
    return order
