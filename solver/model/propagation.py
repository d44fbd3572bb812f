"""Pushes starts along links until every link holds. All earliest and latest starts come from here."""

from collections import deque
from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple

from lowpeak.solver.model.problem import Link, node_of
from lowpeak.solver.model.rules import Rules

#: Given a group of alternatives and the starts so far, the link that is to hold; or None.
Choice = Callable[[Sequence[Link], Sequence[int]], Link | None]


class Cycle(ValueError):
    """Links that push each other for ever."""

    def __init__(self, activities: list[int]) -> None:
        super().__init__(f"The problem's links form a cycle: {activities}.")
        self.activities = activities


class _Direction(NamedTuple):
    """Times rise in it, so backwards they are negated."""

    #: By activity: each link that it pushes, and that link's other end.
    pushed: list[list[tuple[Link, int]]]
    ready: Callable[[Link, int], int]
    first_start: Callable[[int, int], int]


class Propagation:
    """`order` has every activity. Where each is after its predecessors, one visit to each is enough."""

    def __init__(self, rules: Rules, links: Iterable[Link], order: Sequence[int]) -> None:
        self._order = order
        self._forwards = _Direction([[] for _ in order], rules.ready, rules.first_start)
        self._backwards = _Direction(
            [[] for _ in order],
            lambda link, time: -rules.due(link, -time),
            lambda activity, time: -rules.last_start(activity, -time),
        )
        for link in links:
            self._forwards.pushed[link.predecessor].append((link, link.successor))
            self._backwards.pushed[link.successor].append((link, link.predecessor))
        self._group_at = {node_of(group): group for group in rules.problem.alternatives}

    def forwards(
        self, starts: Iterable[int], choice: Choice | None = None, kept: Container[int] = ()
    ) -> list[int]:
        """The earliest starts from those on. Activities that are `kept` stay, whatever they break."""
        return self._pushed(self._forwards, self._order, list(starts), choice, kept)

    def backwards(self, starts: Iterable[int]) -> list[int]:
        """The latest starts up to those."""
        negated = self._pushed(self._backwards, self._order[::-1], [-start for start in starts], None, ())
        return [-time for time in negated]

    def _pushed(
        self,
        direction: _Direction,
        order: Sequence[int],
        times: list[int],
        choice: Choice | None,
        kept: Container[int],
    ) -> list[int]:
        pushed, ready, first_start = direction
        queue, is_queued, returns = deque(order), [True] * len(order), [0] * len(order)
        pusher: dict[int, int] = {}

        def push(activity: int, time: int, source: int) -> None:
            if time <= times[activity] or activity in kept:
                return
            times[activity], pusher[activity] = time, source
            if not is_queued[activity]:
                is_queued[activity] = True
                queue.append(activity)
                returns[activity] += 1
                if returns[activity] > len(order):
                    raise Cycle(_cycle_behind(activity, pusher))

        while queue:
            activity = queue.popleft()
            if choice and activity in self._group_at and (link := choice(self._group_at[activity], times)):
                push(link.successor, ready(link, times[link.predecessor]), link.predecessor)
            if activity not in kept:
                times[activity] = first_start(activity, times[activity])
            is_queued[activity] = False
            for link, other in pushed[activity]:
                push(other, ready(link, times[activity]), activity)
        return times


def chain_to(last: int, pusher: dict[int, int]) -> list[int]:
    """Activities that each push the next. It goes back until one has no pusher, or would come twice."""
    chain = {last: None}
    while last in pusher and pusher[last] not in chain:
        last = pusher[last]
        chain[last] = None
    return list(reversed(chain))


def _cycle_behind(activity: int, pusher: dict[int, int]) -> list[int]:
    chain = chain_to(activity, pusher)
    return chain[: chain.index(pusher.get(chain[0], activity)) + 1]
