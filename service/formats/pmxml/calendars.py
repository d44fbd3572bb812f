"""The calendars of Primavera's XML."""

from service.formats.markup import Record
from service.formats.pmxml.rows import XmlRow
from service.formats.primavera.calendars import WorkingDays
from service.formats.refusal import refusal
from service.formats.values import minute_of_day
from service.formats.worktime import hours_of
from service.project.calendar import MINUTES_A_DAY, Hours
from service.project.phrases import quoted

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def working_days(row: XmlRow) -> WorkingDays:
    calendar, week, exceptions = Record(row.element), {}, {}
    for day in calendar.each("StandardWorkWeek/StandardWorkHours"):
        if day["DayOfWeek"].lower() not in _DAYS:
            raise refusal(
                f"{day.where('DayOfWeek')} is {quoted(day['DayOfWeek'])}, which is no day of the week."
            )
        week[day["DayOfWeek"].lower()] = _hours(day)
    for day in calendar.each("HolidayOrExceptions/HolidayOrException"):
        if moment := day.moment("Date"):
            exceptions[moment.date()] = _hours(day)
    return WorkingDays([week.get(day, ()) for day in _DAYS] if week else [], exceptions)


def _hours(day: Record) -> Hours:
    """A shift's Finish is its last minute, so one that ends at noon has 11:59."""
    return hours_of(
        (
            minute_of_day(shift["Start"], shift.where("Start")),
            min(MINUTES_A_DAY, minute_of_day(shift["Finish"], shift.where("Finish")) + 1),
        )
        for shift in day.each("WorkTime")
        if shift["Start"] or shift["Finish"]
    )
