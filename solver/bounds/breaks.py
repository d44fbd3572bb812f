"""What the breaks in one calendar mean for another."""

import numpy as np

from lowpeak.solver.model.calendars import Calendars

#: Rates are tried in steps of one over this.
STEPS = 64


def covers(calendars: Calendars, outer: int, inner: int) -> bool:
    """Whether one works whenever the other does."""
    begin, length = (calendars.stretches_of(inner)[name] for name in ("begin", "length"))
    worked = calendars.before_each(outer, begin + length) - calendars.before_each(outer, begin)
    return bool((worked == length).all())


def least_paid_ticks(calendars: Calendars, paid: int, worked: int, ticks: int, units: int) -> int:
    """At most that many units stay for that many ticks of one calendar in all, and are paid on a wider one.

    A crew that is paid for seven days and works five is paid 1.4 days for each, less a weekend: a stay can
    begin on a Monday and end on a Friday. So for any rate, a stay is paid its ticks at that rate, less the
    most that any stay can fall short of it. That is finite up to the rate of the repeating cycle.
    """
    if paid == worked:
        return ticks
    until = calendars.before(worked, calendars.repeats_from + 2 * calendars.cycle)
    _, begins, ends = calendars.pieces(*(np.array([number]) for number in (worked, 0, until)))
    edges = np.column_stack((begins, ends)).ravel()
    gain = calendars.table["gain"].tolist()
    steepest = STEPS * gain[paid] // gain[worked]
    rates = np.unique(np.linspace(STEPS, steepest, STEPS).astype(np.int64))
    behind = rates[:, None] * calendars.before_each(worked, edges) - STEPS * calendars.before_each(
        paid, edges
    )
    shortfalls = (behind - np.minimum.accumulate(behind, axis=1)).max(axis=1)
    at_each_rate = zip(rates.tolist(), shortfalls.tolist(), strict=True)
    return int(max(rate * ticks - units * shortfall for rate, shortfall in at_each_rate) // STEPS)
