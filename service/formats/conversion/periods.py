"""Picks the period, and turns minutes into periods."""

from collections.abc import Sequence
from math import gcd

from service.formats.conversion.measurement import Draft, Measure
from service.formats.warnings import ImportWarnings
from service.formats.worktime import length_of

#: A date at an odd minute is rounded sooner than make the period shorter than this.
_SHORTEST_FOR_A_DATE = 30


def day_lengths(measure: Measure) -> set[int]:
    calendar = measure.calendar
    special = (hours for day, hours in calendar.exceptions.items() if day >= measure.first_day)
    return {length_of(hours) for hours in (*calendar.week, *special) if hours}


def coarsest_period(drafts: Sequence[Draft], measure: Measure, unit: int | None) -> int:
    """In minutes. It also divides the plan's unit, or its longest regular day, so as to keep step with it."""
    lengths = [draft.duration for draft in drafts if draft.exact]
    lengths += [arc.lag for draft in drafts for arc in draft.arcs if arc.exact]
    exact = gcd(unit or max(map(length_of, measure.calendar.week)), *lengths)
    dates = set() if unit else day_lengths(measure)
    for draft in drafts:
        if draft.pin != "past":
            dates.update((draft.floor, draft.not_before or 0, draft.finish_by or 0))
        elif draft.task.status_date is None:
            dates.update((draft.floor, draft.duration))
    period = exact
    for time in sorted(dates):
        if gcd(period, time) >= _SHORTEST_FOR_A_DATE:
            period = gcd(period, time)
    return period


def periods_up(minutes: int, period: int) -> int:
    return -(-minutes // period)


def rescale(draft: Draft, period: int, warnings: ImportWarnings) -> None:
    def nearest(minutes: int) -> int:
        return (2 * minutes + period) // (2 * period)

    times = [draft.floor, draft.duration, draft.not_before, draft.finish_by, *(arc.lag for arc in draft.arcs)]
    if draft.task.progress != "finished" and any(time % period for time in times if time):
        message = f"Dates, or lengths from another calendar, were rounded to periods of {period} minutes"
        warnings.add("rounded", message, [draft.task.id])
    if draft.pin == "past" and not draft.exact:
        finish = periods_up(draft.floor + draft.duration, period)
        draft.floor //= period
        draft.duration = finish - draft.floor if draft.duration else 0
    else:
        draft.floor = periods_up(draft.floor, period)
        draft.duration = max(nearest(draft.duration), int(draft.duration > 0))
    if draft.not_before is not None:
        draft.not_before = periods_up(draft.not_before, period)
    if draft.finish_by is not None:
        draft.finish_by //= period
    if draft.stored_start is not None:
        draft.stored_start = periods_up(draft.stored_start, period)
    for arc in draft.arcs:
        arc.lag = nearest(arc.lag)
