"""Turns the times of a document, which are periods or dates, into ticks of the project's timeline."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from marshmallow import ValidationError

from lowpeak.service.project.limits import MAX_HORIZON, MAX_PERIODS
from lowpeak.service.project.model import Availability
from lowpeak.service.project.phrases import date_text
from lowpeak.service.project.timeline import Timeline

PROJECT_TIMES = ("due", "deadline", "freeze")
ACTIVITY_TIMES = ("not_before", "finish_by", "start", "planned_start")
AVAILABILITY_TIMES = ("from", "to")
_FOR_EVER = MAX_HORIZON**2


class _Range(NamedTuple):
    begin: int
    end: int
    units: Decimal


class _Holding(NamedTuple):
    units: Decimal
    end: int


def tick_of(time: int | date, key: str, timeline: Timeline) -> int:
    """A date between two ticks goes to the one that keeps the rule named by `key`."""
    if isinstance(time, int):
        return timeline.time_of(time) if time or key in ("due", "deadline", "finish_by") else 0
    if (axis := timeline.axis) is None:
        raise ValidationError(
            "A date needs the project to have a calendar. Add one, or give a number of periods."
        )
    tick = axis.start_period(time) if _rounds_up(time, key) else axis.finish_period(time)
    if tick < 0 and key not in ("not_before", "planned_start", "freeze", *AVAILABILITY_TIMES):
        day, first = date_text(time.isoformat()), date_text(axis.start.isoformat())
        raise ValidationError(f"{day} is before the calendar's start, {first}.")
    if timeline.period_of(tick) > MAX_PERIODS:
        day = date_text(time.isoformat())
        raise ValidationError(
            f"{day} is too far ahead: over {MAX_PERIODS:,} periods after the calendar's start."
        )
    return max(0, tick)


def _rounds_up(moment: date, key: str) -> bool:
    """A limit covers every tick that it touches."""
    if key in AVAILABILITY_TIMES:
        return (key == "to") == isinstance(moment, datetime)
    return key in ("not_before", "start", "planned_start", "replaces", "freeze")


def ends_before_it_begins(begin: int | date, end: int | date, timeline: Timeline) -> bool:
    if isinstance(begin, int) or isinstance(end, int):
        return tick_of(end, "to", timeline) < tick_of(begin, "from", timeline)
    first, last = (
        moment if isinstance(moment, datetime) else datetime.combine(moment, clock.time())
        for moment, clock in ((begin, datetime.min), (end, datetime.max))
    )
    return last < first


def availability_of(ranges: Iterable[tuple[int, int | None, Decimal]]) -> tuple[Availability, ...]:
    """Where ranges overlap, the least holds."""
    closed = [_Range(begin, _FOR_EVER if end is None else end, units) for begin, end, units in ranges]
    waiting = sorted(closed, reverse=True)
    #: A heap of the ranges that have begun, with the fewest units on top.
    holding: list[_Holding] = []
    limits: list[Availability] = []
    for begin, end in pairwise(sorted({time for each in closed for time in (each.begin, each.end)})):
        while waiting and waiting[-1].begin <= begin:
            begun = waiting.pop()
            heappush(holding, _Holding(begun.units, begun.end))
        while holding and holding[0].end <= begin:
            heappop(holding)
        if holding:
            least = holding[0].units
            if limits and limits[-1].end == begin and limits[-1].units == least:
                begin = limits.pop().begin
            limits.append(Availability(begin, None if end == _FOR_EVER else end, least))
    return tuple(limits)
