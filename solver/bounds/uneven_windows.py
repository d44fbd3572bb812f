"""The least capacities of an uneven problem for a given finish time."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from lowpeak.solver.bounds.breaks import covers
from lowpeak.solver.bounds.windows import shrinkage
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.calendars import ALWAYS
from lowpeak.solver.model.network import Ints, Network, ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.pricing import capacities_for
from lowpeak.solver.model.timing import Timing

FEWEST_MARKS, MOST_MARKS = 4, 128
#: How many numbers one bound may work on.
EFFORT = 2_000_000


class UnevenWindows:
    """In any window, a resource must cover the work that cannot leave it, in the time that its users work."""

    def __init__(self, timing: Timing, network: Network, parts: Parts) -> None:
        self._timing, self._network, self._parts = timing, network, parts
        self._first = parts.own_starts(network.earliest)
        self._covers = cache(partial(covers, parts.calendars))
        groups = len(np.unique(parts.resource * len(parts.calendars) + parts.calendar))
        affordable = min(EFFORT // max(1, len(parts.resource)), math.isqrt(EFFORT // max(1, groups)))
        self._marks = min(MOST_MARKS, max(FEWEST_MARKS, affordable))

    def capacities(self, makespan: int) -> Ints:
        parts, network, calendars = self._parts, self._network, self._parts.calendars
        latest = ints(self._timing.latest_for(makespan))
        capacities = capacities_for(parts.forced_loads(network.earliest, latest)[0], network.unit)
        last = parts.own_starts(latest)
        opens = calendars.at_each(parts.calendar, self._first)
        closes = calendars.at_each(parts.calendar, last + parts.duration - 1) + 1
        for resource in np.flatnonzero(np.diff(parts.begin)):
            entries = np.arange(parts.begin[resource], parts.begin[resource + 1])
            marks = np.unique(np.concatenate((opens[entries], closes[entries])))
            marks = marks[np.linspace(0, len(marks) - 1, min(len(marks), self._marks)).astype(np.int64)]
            shrink = int(shrinkage(parts.amount[entries].sum(dtype=float), makespan))
            unit = ceil_div(network.unit[resource], shrink)
            for work, room in self._work_and_room(entries, marks, last, shrink):
                needed = ceil_div(work[room > 0], unit * room[room > 0])
                capacities[resource] = max(capacities[resource], needed.max(initial=0))
        return capacities

    def _work_and_room(
        self, entries: Ints, marks: Ints, last: Ints, shrink: int
    ) -> Iterator[tuple[Ints, Ints]]:
        """By opening and closing mark, for each calendar: the work that must be done in it, and its ticks."""
        parts, work = self._parts, {}
        for calendar in np.unique(parts.calendar[entries]).tolist():
            group = entries[parts.calendar[entries] == calendar]
            own = parts.calendars.before_each(calendar, marks)
            amount, duration = parts.amount[group] // shrink, parts.duration[group]
            work[calendar] = _forced_work(own, self._first[group], last[group], duration, amount)
        for outer in {ALWAYS, *work}:
            own = parts.calendars.before_each(outer, marks)
            within = [each for inner, each in work.items() if self._covers(outer, inner)]
            yield np.sum(within, axis=0), own - own[:, None]


def _forced_work(marks: Ints, first: Ints, last: Ints, duration: Ints, amount: Ints) -> Ints:
    """A part's forced work is a ramp in the window's end. Each bend is booked at the next mark."""
    forced = (first + duration - marks[:, None]).clip(0, duration)
    rise = np.maximum(marks[:, None], last)
    slope, offset = np.zeros((2, len(marks) * (len(marks) + 1)), np.int64)
    row = np.arange(len(marks))[:, None] * (len(marks) + 1)
    for bend, change in ((rise, amount), (rise + forced, -amount)):
        cell = (row + np.searchsorted(marks, bend)).ravel()
        np.add.at(slope, cell, np.broadcast_to(change, bend.shape).ravel())
        np.add.at(offset, cell, (-change * bend).ravel())
    rate, work_at_zero = (np.cumsum(each.reshape(len(marks), -1)[:, :-1], axis=1) for each in (slope, offset))
    work: Ints = work_at_zero + rate * marks
    return work
