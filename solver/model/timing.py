"""Earliest and latest starts, from links and dates alone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.model.problem import Link, Problem

#: Later than any schedule, yet safe to add to.
NEVER = 1 << 50


@dataclass(frozen=True, slots=True)
class Timing:
    links: Sequence[Link]
    #: Every activity, each after all of its predecessors.
    order: Sequence[int]
    earliest: Sequence[int]
    #: The latest start that keeps the hard dates; near `NEVER` where none binds.
    latest: Sequence[int]
    #: The least time from an activity's start to the project's end.
    tail: Sequence[int]
    critical_path: int

    @property
    def keeps_dates(self) -> bool:
        return all(first <= last for first, last in zip(self.earliest, self.latest, strict=True))


def relaxed_timing(problem: Problem) -> Timing:
    """Windows that hold for every schedule, whichever alternatives it keeps. Bounds and proofs use these."""
    return _timing(problem, problem.links, problem.alternatives)


def anchored_timing(problem: Problem, relaxed: Timing) -> Timing:
    """Commits to the easiest link of each group of alternatives, so that a heuristic sees plain links."""
    if not problem.alternatives:
        return relaxed

    def ease(link: Link) -> tuple[bool, int]:
        ready = relaxed.earliest[link.predecessor] + link.gap
        return ready <= relaxed.latest[link.successor], relaxed.earliest[link.successor] - ready

    return _timing(problem, (*problem.links, *(max(group, key=ease) for group in problem.alternatives)), ())


def early_starts(problem: Problem) -> Sequence[int]:
    """The baseline: everything as early as its links allow, whatever that does to hard dates and limits."""
    return anchored_timing(problem, relaxed_timing(problem)).earliest


def _timing(problem: Problem, links: Sequence[Link], alternatives: Sequence[Sequence[Link]]) -> Timing:
    activities = problem.activities
    order = _link_order(len(activities), [*links, *(link for group in alternatives for link in group)])
    outgoing: list[list[Link]] = [[] for _ in activities]
    for link in links:
        outgoing[link.predecessor].append(link)
    awaited: dict[int, list[Sequence[Link]]] = {}
    for group in alternatives:
        if len({link.successor for link in group}) == 1:
            awaited.setdefault(group[0].successor, []).append(group)

    earliest = [max(0, activity.not_before) for activity in activities]
    for index in order:
        for group in awaited.get(index, ()):
            first_ready = min(earliest[link.predecessor] + link.gap for link in group)
            earliest[index] = max(earliest[index], first_ready)
        for _, successor, gap in outgoing[index]:
            earliest[successor] = max(earliest[successor], earliest[index] + gap)

    deadline = NEVER if problem.deadline is None else problem.deadline
    latest = [min(deadline, NEVER if a.finish_by is None else a.finish_by) - a.duration for a in activities]
    tail = [activity.duration for activity in activities]
    for index in reversed(order):
        for _, successor, gap in outgoing[index]:
            latest[index] = min(latest[index], latest[successor] - gap)
            tail[index] = max(tail[index], tail[successor] + gap)

    critical_path = max((start + rest for start, rest in zip(earliest, tail, strict=True)), default=0)
    return Timing(links, order, earliest, latest, tail, critical_path)


def _link_order(count: int, links: Iterable[Link]) -> list[int]:
    successors: list[list[int]] = [[] for _ in range(count)]
    waiting = [0] * count
    for predecessor, successor, _ in links:
        successors[predecessor].append(successor)
        waiting[successor] += 1
    order = [index for index in range(count) if not waiting[index]]
    for index in order:
        for successor in successors[index]:
            waiting[successor] -= 1
            if not waiting[successor]:
                order.append(successor)
    if len(order) < count:
        raise ValueError("The problem's links form a cycle.")
    return order
