"""The link rule of `model.rules`, for kernels. They read a link as one number, its code."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.uneven.clock import Clock, at, before, own_time, time_at
from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.model.network import Flags, Ints
from lowpeak.solver.model.problem import Link

#: A code holds these flags, then the link's calendar, then its lag.
FROM_FINISH, TO_FINISH, MAY_IDLE, MAXIMUM = 1, 2, 4, 8
CALENDAR_SHIFT, LAG_SHIFT = 4, 16


class Links(NamedTuple):
    """In one direction of time, with the values that a builder reads: gaps if it is plain, or else codes."""

    before: Ints
    after: Ints
    value: Ints
    #: Whether it lets its successor start before its predecessor.
    is_lead: Flags


def joined(links: Links, more: Links) -> Links:
    return Links._make(map(np.append, links, more))


def coded_links(links: Sequence[Link], *, mirrored: bool) -> Links:
    first, second, lag, from_finish, to_finish, calendar, may_idle, is_maximum = (
        np.array(links, np.int64).reshape(-1, len(Link._fields)).T.copy()
    )
    # What one direction allows decides the order that the other is given.
    is_lead = (lag < 0) | (may_idle > 0)
    if mirrored:
        first, second, may_idle = second, first, np.zeros_like(lag)
        from_finish, to_finish = 1 - to_finish, 1 - from_finish
    flags = from_finish * FROM_FINISH + to_finish * TO_FINISH + may_idle * MAY_IDLE + is_maximum * MAXIMUM
    return Links(
        first, second, lag << LAG_SHIFT | calendar << CALENDAR_SHIFT | flags, is_lead | (to_finish > 0)
    )


@inline_kernel
def link_ready(
    clock: Clock, mirror: int, code: int, start: int, finish: int, calendar: int, duration: int
) -> int:
    """From the predecessor's start and finish, for a successor of that calendar and duration."""
    time, lag, runs_on = finish if code & FROM_FINISH else start, code >> LAG_SHIFT, _calendar_of(code)
    if runs_on:
        closes = int(lag > 0 or code & (TO_FINISH | MAXIMUM) != 0)
        time = at(clock, mirror, runs_on, before(clock, mirror, runs_on, time) + lag - closes) + closes
    else:
        time += lag
    if not (code & TO_FINISH and duration):
        return time
    if not calendar:
        return time - duration
    strict = int(code & MAY_IDLE == 0)
    return at(clock, mirror, calendar, before(clock, mirror, calendar, time - strict) + strict - duration)


@inline_kernel
def plain_gap(code: int, predecessor_duration: int, successor_duration: int) -> int:
    """As `Rules.gap`."""
    after = predecessor_duration if code & FROM_FINISH else 0
    return (code >> LAG_SHIFT) + after - (successor_duration if code & TO_FINISH else 0)


@inline_kernel
def link_due(clock: Clock, code: int, start: int, finish: int, calendar: int, duration: int) -> int:
    """The latest time for the predecessor's linked end. The other arguments are the successor's."""
    time, lag, runs_on = finish if code & TO_FINISH else start, code >> LAG_SHIFT, _calendar_of(code)
    if code & MAY_IDLE and duration:
        time = time_at(clock, calendar, own_time(clock, calendar, time))
    opens = int(lag <= 0 and code & (TO_FINISH | MAXIMUM) == 0)
    return time_at(clock, runs_on, own_time(clock, runs_on, time + opens) - opens - lag)


@inline_kernel
def _calendar_of(code: int) -> int:
    return (code & (1 << LAG_SHIFT) - 1) >> CALENDAR_SHIFT
