"""Picks a period that divides every shift, so that it is also the tick, and turns minutes into those."""

from collections.abc import Sequence
from math import gcd

from lowpeak.service.formats.conversion.calendars import PlanCalendars
from lowpeak.service.formats.conversion.measurement import Draft
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import length_of
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.timeline import Timeline

#: A date at an odd minute is rounded sooner than make the period shorter than this.
_SHORTEST_FOR_A_DATE = 30


def coarsest_period(drafts: Sequence[Draft], calendars: PlanCalendars, unit: int | None) -> int:
    """In minutes. It also divides the plan's unit, or its longest regular day, so as to keep step with it."""
    lengths = [draft.duration for draft in drafts if draft.exact]
    lengths += [lag for d in drafts for arc in d.arcs if arc.exact for lag in (arc.lag, arc.max_lag or 0)]
    lengths += calendars.day_lengths() if calendars.is_mixed else ()
    exact = gcd(unit or max(map(length_of, calendars.default.week)), *lengths)
    dates = set() if unit else calendars.day_lengths()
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


def rescale(draft: Draft, period: int, timeline: Timeline, warnings: ImportWarnings) -> None:
    def nearest(minutes: int) -> int:
        return (2 * minutes + period) // (2 * period)

    def start_at(own: int) -> int:
        return timeline.resumes(draft.calendar, own) if draft.opens_work else own

    times = [draft.floor, draft.duration, draft.not_before, draft.finish_by, *(arc.lag for arc in draft.arcs)]
    if draft.task.progress != "finished" and any(time % period for time in times if time):
        warnings.add(
            "rounded", f"Dates or lengths were rounded to periods of {period} minutes", [draft.task.id]
        )
    if draft.pin == "past" and not draft.exact:
        finish = ceil_div(draft.floor + draft.duration, period)
        draft.duration = finish - draft.floor // period if draft.duration else 0
        draft.floor = start_at(draft.floor // period)
    else:
        draft.floor = start_at(ceil_div(draft.floor, period))
        draft.duration = max(nearest(draft.duration), int(draft.duration > 0))
    if draft.not_before:
        draft.not_before = start_at(ceil_div(draft.not_before, period))
    if draft.finish_by is not None:
        own = draft.finish_by // period
        draft.finish_by = timeline.reaches(draft.calendar, own) if draft.duration else start_at(own)
    if draft.stored_start is not None:
        draft.stored_start = start_at(ceil_div(draft.stored_start, period))
    for arc in draft.arcs:
        arc.lag, arc.max_lag = nearest(arc.lag), arc.max_lag and nearest(arc.max_lag)
        if arc.running_since is not None:
            arc.running_since = ceil_div(arc.running_since, period)
