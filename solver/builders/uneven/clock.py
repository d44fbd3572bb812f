"""Calendars as kernels read them: by table near the start of time, and by bisection beyond.

Each function takes a `mirror`: `FORWARDS`, or the time from which a backward pass counts down. Own time is
then negated, so that the same code schedules in both directions.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.kernels.arithmetic import ceil_div
from lowpeak.solver.kernels.jit import inline_kernel, inner_kernel
from lowpeak.solver.kernels.vectors import LANES
from lowpeak.solver.model.calendars import Calendars
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.problem import NEVER, Problem
from lowpeak.solver.model.tables import Table

FORWARDS = -1


class Cycles(NamedTuple):
    """The members of `Calendars` that have these names."""

    stretches: Table
    table: Table
    repeats_from: int
    cycle: int


class Clock(NamedTuple):
    width: int
    #: A row of `width` for each calendar.
    before: Ints
    at: Ints
    #: 1 where it works. Each has a row forwards, a row backwards, and a row for the time before 0.
    works: NDArray[np.int8]
    cycles: Cycles


class Lateness(NamedTuple):
    #: It is counted in periods of so many ticks of this calendar.
    calendar: int
    period: int
    due: int
    price: float


def lateness_of(problem: Problem) -> Lateness:
    calendars, due = problem.calendars, NEVER if problem.due is None else problem.due
    return Lateness(calendars.period_calendar, calendars.period, due, float(problem.tardiness_cost))


def new_clock(calendars: Calendars, width: int) -> Clock:
    before, at = np.empty((2, len(calendars), width), np.int64)
    works = np.ones((len(calendars), 3, width), np.int8)
    for calendar in range(len(calendars)):
        worked = calendars.before_each(calendar, np.arange(width + 1))
        before[calendar], at[calendar] = worked[:-1], calendars.at_each(calendar, np.arange(width))
        works[calendar, 0] = works[calendar, 1, ::-1] = np.diff(worked)
    cycles = Cycles(calendars.stretches, calendars.table, calendars.repeats_from, calendars.cycle)
    return Clock(width, before.ravel(), at.ravel(), np.append(works, np.ones(LANES, np.int8)), cycles)


@inline_kernel
def before(clock: Clock, mirror: int, calendar: int, time: int) -> int:
    """The own time at a time."""
    if mirror != FORWARDS:
        time = mirror - time
    if np.uint64(time) < np.uint64(clock.width):
        own = clock.before[np.uint64(calendar * clock.width + time)]
    else:
        own = _far_before(clock.cycles, calendar, time)
    return int(own if mirror == FORWARDS else -own)


@inline_kernel
def at(clock: Clock, mirror: int, calendar: int, own: int) -> int:
    """When work goes on from an own time."""
    if mirror != FORWARDS:
        own = -1 - own
    if np.uint64(own) < np.uint64(clock.width):
        time = clock.at[np.uint64(calendar * clock.width + own)]
    else:
        time = _far_at(clock.cycles, calendar, own)
    return int(time if mirror == FORWARDS else mirror - 1 - time)


@inline_kernel
def own_time(clock: Clock, calendar: int, time: int) -> int:
    """`before`, forwards, with no look-up for the calendar that always works."""
    return before(clock, FORWARDS, calendar, time) if calendar else time


@inline_kernel
def time_at(clock: Clock, calendar: int, own: int) -> int:
    return at(clock, FORWARDS, calendar, own) if calendar else own


@inline_kernel
def lateness_cost(clock: Clock, lateness: Lateness, makespan: int) -> float:
    if not lateness.price:
        return 0.0
    periods = ceil_div(own_time(clock, lateness.calendar, makespan), lateness.period)
    return lateness.price * max(0, periods - lateness.due)


@inner_kernel
def last_unbroken(clock: Clock, mirror: int, calendar: int, wider: int, first: int, last: int) -> int:
    """The last own tick, up to `last`, that follows `first` with no break in which a wider calendar works."""
    lead = own_time(clock, wider, at(clock, mirror, calendar, first)) - first
    while first < last:
        middle = (first + last + 1) >> 1
        if own_time(clock, wider, at(clock, mirror, calendar, middle)) - middle == lead:
            first = middle
        else:
            last = middle - 1
    return first


@inline_kernel
def works_from(clock: Clock, mirror: int, calendar: int) -> int:
    """Where time 0 lies in `works`."""
    return 3 * calendar * clock.width + (0 if mirror == FORWARDS else 2 * clock.width - mirror)


@inner_kernel
def _far_before(cycles: Cycles, calendar: int, time: int) -> int:
    if time < 0:
        return time
    laps, row = max(0, (time - cycles.repeats_from) // cycles.cycle), cycles.table[calendar]
    time -= laps * cycles.cycle
    stretch = cycles.stretches[_last_up_to(cycles.stretches["begin"], row.first, row.stop, time)]
    return int(stretch.own + max(0, min(stretch.length, time - stretch.begin)) + laps * row.gain)


@inner_kernel
def _far_at(cycles: Cycles, calendar: int, own: int) -> int:
    if own < 0:
        return own
    row = cycles.table[calendar]
    laps = max(0, (own - row.base) // row.gain)
    own -= laps * row.gain
    stretch = cycles.stretches[_last_up_to(cycles.stretches["own"], row.first, row.stop, own)]
    return int(stretch.begin + own - stretch.own + laps * cycles.cycle)


@inline_kernel
def _last_up_to(rising: Ints, first: int, stop: int, value: int) -> int:
    """`first`, if all are greater."""
    while stop - first > 1:
        middle = (first + stop) // 2
        if rising[middle] <= value:
            first = middle
        else:
            stop = middle
    return first
