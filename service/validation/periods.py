"""Turns the times of a document, which may be dates, into periods."""

from datetime import date

from marshmallow import ValidationError

from service.project.calendar import Calendar
from service.project.limits import MAX_PERIODS

PROJECT_TIMES = ("due", "deadline")
ACTIVITY_TIMES = ("not_before", "finish_by", "start")


def period_of(time: int | date, key: str, calendar: Calendar | None) -> int:
    """A date between two periods goes to the one that keeps the rule named by `key`."""
    if isinstance(time, int):
        return time
    if calendar is None:
        raise ValidationError(
            "A date needs the project to have a calendar. Add one, or give a number of periods."
        )
    period = calendar.start_period(time) if key in ("not_before", "start") else calendar.finish_period(time)
    if period < 0 and key != "not_before":
        raise ValidationError(
            f"{time.isoformat()} is before the calendar's start, {calendar.start.isoformat()}."
        )
    if period > MAX_PERIODS:
        raise ValidationError(
            f"{time.isoformat()} is more than {MAX_PERIODS:,} periods after the calendar's start."
        )
    return max(0, period)
