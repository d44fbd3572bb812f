"""The checker's count of one resource's load."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from math import ceil
from operator import mul
from typing import NamedTuple

from lowpeak.service.project.limits import DEMAND_DECIMALS
from lowpeak.service.project.timeline import Name, Timeline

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
    for name in dict.fromkeys(use.calendar for use in uses):
        calendars.setdefault(timeline.key(name), name)
    if timeline.is_mixed:
        steps, pieces, ticks = _mixed_load(timeline, uses, cuts, calendars, is_hired and len(calendars) > 1)
    else:
        steps = pieces = _even_load(uses, cuts)
        ticks = [finish - start for start, finish, _ in steps]
    levels = [piece.grains for piece in pieces]
    peak = max(levels, default=0)
    first = next((Span(piece.start, piece.finish) for piece in pieces if piece.grains == peak), None)
    return Load(
        Fraction(peak, GRAIN),
        first,
        users_at(timeline, uses, first.start) if first else [],
        sum(length for length, level in zip(ticks, levels, strict=True) if level == peak),
        Fraction(sum(map(mul, ticks, levels)), GRAIN),
        steps,
        pieces,
        [*calendars.values()],
    )


def total_of(totals: Mapping[str, Decimal]) -> Load:
    """Of a resource that is used up, given each activity's total. It has no load over time."""
    return Load(
        sum(map(Fraction, totals.values()), Fraction(0)), None, list(totals), 0, Fraction(0), [], [], []
    )


def _even_load(uses: Sequence[Use], cuts: Sequence[int]) -> list[Step]:
    changes = defaultdict(int, dict.fromkeys(cuts, 0))
    for _, _, start, finish, grains in uses:
        changes[start] += grains
        changes[finish] -= grains
    times = sorted(changes)
    levels = accumulate(changes[time] for time in times)
    return [
        Step(start, finish, grains)
        for (start, finish), grains in zip(pairwise(times), levels, strict=False)
        if grains
    ]


def _mixed_load(
    timeline: Timeline, uses: Sequence[Use], cuts: Sequence[int], calendars: Mapping[int, Name], is_cut: bool
) -> tuple[list[Step], list[Step], list[int]]:
    """The steps, the pieces, and how many ticks each piece is worked."""
    changes: dict[int, list[tuple[Name, int]]] = defaultdict(list, {time: [] for time in cuts})
    for use in uses:
        calendar = calendars[timeline.key(use.calendar)]
        changes[use.start].append((calendar, use.grains))
        changes[use.finish].append((calendar, -use.grains))
    levels: dict[Name, int] = {}
    steps: list[Step] = []
    pieces: list[tuple[Step, int]] = []
    for time, following in pairwise(sorted(changes)):
        for calendar, change in changes[time]:
            if level := levels.pop(calendar, 0) + change:
                levels[calendar] = level
        if found := list(_pieces(timeline, levels, time, following, is_cut)):
            pieces += found
            own = [piece for piece, _ in found]
            steps.append(Step(own[0].start, own[-1].finish, max(piece.grains for piece in own)))
    return steps, [piece for piece, _ in pieces], [ticks for _, ticks in pieces]


def users_at(timeline: Timeline, uses: Sequence[Use], time: int) -> list[str]:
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
