"""The checker's count of one resource's load."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from service.project.limits import DEMAND_DECIMALS
from service.project.timeline import Name, Timeline

#: Loads are counted in whole millionths of a unit.
GRAIN = 10**DEMAND_DECIMALS


class Span(NamedTuple):
    start: int
    finish: int


class Use(NamedTuple):
    """It loads the resource in the working time of its calendar between its start and its finish."""

    activity: str
    calendar: Name
    start: int
    finish: int
    grains: int


class Step(NamedTuple):
    start: int
    finish: int
    grains: int


@dataclass(frozen=True, slots=True)
class Load:
    peak: Fraction
    #: The first stretch in which one set of activities makes the peak. None if nothing is used.
    peak_span: Span | None
    peak_activities: list[str]
    ticks_at_peak: int
    #: Demand times duration, summed.
    work: Fraction
    #: The greatest load between each start or finish of a use and the next, where there is any.
    steps: list[Step]
    #: The load itself. A piece may run across time in which its one calendar does not work.
    pieces: list[Step]
    #: Those that its uses are on, one for each that differs.
    calendars: list[Name]

    @property
    def capacity(self) -> int:
        return ceil(self.peak)


def load_of(
    timeline: Timeline, uses: Sequence[Use], cuts: Sequence[int] = (), *, is_hired: bool = False
) -> Load:
    """No step runs across one of the `cuts`. If it `is_hired`, no piece runs across another's work."""
    calendars: dict[int, Name] = {}
    changes: dict[int, list[tuple[Name, int]]] = defaultdict(list, {time: [] for time in cuts})
    for use in uses:
        calendar = calendars.setdefault(timeline.key(use.calendar), use.calendar)
        changes[use.start].append((calendar, use.grains))
        changes[use.finish].append((calendar, -use.grains))
    levels: dict[Name, int] = {}
    steps: list[Step] = []
    every_piece: list[Step] = []
    peak = ticks_at_peak = work = 0
    first: Span | None = None
    for time, following in pairwise(sorted(changes)):
        for calendar, change in changes[time]:
            if level := levels.pop(calendar, 0) + change:
                levels[calendar] = level
        pieces = list(_pieces(timeline, levels, time, following, is_hired and len(calendars) > 1))
        for (start, finish, grains), ticks in pieces:
            if grains > peak:
                peak, first, ticks_at_peak = grains, Span(start, finish), 0
            ticks_at_peak += ticks * (grains == peak)
            work += ticks * grains
        if pieces:
            every_piece += (step for step, _ in pieces)
            steps.append(
                Step(pieces[0][0].start, pieces[-1][0].finish, max(step.grains for step, _ in pieces))
            )
    running = _users_at(timeline, uses, first.start) if first else []
    return Load(
        Fraction(peak, GRAIN),
        first,
        running,
        ticks_at_peak,
        Fraction(work, GRAIN),
        steps,
        every_piece,
        [*calendars.values()],
    )


def _users_at(timeline: Timeline, uses: Sequence[Use], time: int) -> list[str]:
    working = (u for u in uses if u.start <= time < u.finish and timeline.next_work(u.calendar, time) == time)
    return list(dict.fromkeys(use.activity for use in working))


def _pieces(
    timeline: Timeline, levels: Mapping[Name, int], begin: int, end: int, is_cut: bool
) -> Iterator[tuple[Step, int]]:
    """Each even load between two times, and how many ticks it is worked."""
    if len(levels) == 1 and not is_cut:
        ((calendar, grains),) = levels.items()
        first, last = timeline.worked(calendar, begin), timeline.worked(calendar, end)
        if first < last:
            yield (
                Step(timeline.resumes(calendar, first), timeline.reaches(calendar, last), grains),
                last - first,
            )
        return
    changes: Counter[int] = Counter()
    for calendar, grains in levels.items():
        for start, finish in timeline.stretches(calendar, begin, end):
            changes[start] += grains
            changes[finish] -= grains
    load = 0
    for start, finish in pairwise(sorted(time for time, change in changes.items() if change)):
        if load := load + changes[start]:
            yield Step(start, finish, load), finish - start
