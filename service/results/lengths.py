"""Periods as the days that a planner counts in."""

from collections.abc import Mapping

from lowpeak.service.project.calendar import Calendar
from lowpeak.service.project.model import Link, Project, is_from_finish, is_to_finish
from lowpeak.service.project.phrases import UNDATED_DAY_MINUTES, counted
from lowpeak.service.project.timeline import Name


def periods_a_day(project: Project, calendar: Name = None) -> float:
    """In that calendar's usual working day. 1 where a period is a day, or there is no calendar."""
    if (default := project.calendar) is None:
        return 1
    # The other calendars have no period of their own.
    week = default.week if calendar is None else project.calendars[calendar].week
    return float(Calendar(default.start, week, period_minutes=default.period_minutes).periods_a_day)


def max_lag_text(project: Project, names: Mapping[str, str], successor: str, link: Link) -> str:
    """A link's maximum lag as a clause. `names` are those of the activities."""
    periods, end = (
        link.max_lag or 0,
        f"{names[link.id]} {'finishes' if is_from_finish(link.type) else 'starts'}",
    )
    length = length_text(project, abs(periods), link.calendar)
    limit = (
        f"at most {length} after"
        if periods > 0
        else f"at least {length} before"
        if periods
        else "no later than"
    )
    return f"{names[successor]} must {'finish' if is_to_finish(link.type) else 'start'} {limit} {end}"


def length_text(project: Project, periods: int, calendar: Name = None) -> str:
    """Of working time on that calendar. Less than a day is given in hours or minutes."""
    if project.period_minutes is not None:
        return counted(round(periods * project.period_minutes / UNDATED_DAY_MINUTES, 2), "working day")
    if project.calendar is None:
        return counted(periods, "period")
    day, period_minutes = periods_a_day(project, calendar), project.calendar.period_minutes
    if periods >= day or period_minutes is None:
        return counted(round(periods / day, 2), "working day")
    minutes = periods * period_minutes
    return (
        counted(minutes, "working minute")
        if minutes < 60
        else counted(round(minutes / 60, 2), "working hour")
    )
