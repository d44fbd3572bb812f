"""Primavera's calendars, which are nested brackets in one cell: `(0||name(key|value)(children))`."""

import re
from datetime import date, timedelta
from functools import cache

from service.formats.refusal import refusal
from service.formats.sizes import MAX_CALENDAR_WORK, check_size
from service.formats.values import minute_of_day
from service.formats.warnings import ImportWarnings
from service.formats.worktime import OFFICE_WEEK, WorkTime, hours_of
from service.formats.xer.tables import Row
from service.project.calendar import Hours

_DAY_ZERO = date(1899, 12, 30)
#: In the order met: a weekday from Sunday as 1, a date's serial number, or a shift of the last of these.
_ENTRY = re.compile(r"\|\|([1-7])\(\)|\(d\|(\d{1,6})\)|\(([sf])\|([^|()]*)\|[sf]\|([^|()]*)\)")


class Calendars:
    """Reads each calendar when it is first used, since a file may hold hundreds that are not."""

    def __init__(self, rows: list[Row], warnings: ImportWarnings) -> None:
        self._rows = {row["clndr_id"]: row for row in rows}
        self._warnings = warnings
        self._read: dict[str, WorkTime] = {}
        self._parse = cache(_parse)
        self._days_seen = 0
        self.default_id = next((row["clndr_id"] for row in rows if row["default_flag"] == "Y"), "")

    def get(self, key: str) -> WorkTime | None:
        if key not in self._read and key in self._rows:
            self._read[key] = self._calendar(self._rows[key])
        return self._read.get(key)

    def _calendar(self, row: Row) -> WorkTime:
        name = row.text("clndr_name") or row["clndr_id"]
        week, exceptions = self._parse(row)
        if base := self._rows.get(row["base_clndr_id"]):
            base_week, base_exceptions = self._parse(base)
            week, exceptions = week or base_week, base_exceptions | exceptions
        if not any(week) and not any(exceptions.values()):
            message = "Calendars with no working time were taken as Monday to Friday, 8 hours a day"
            self._warnings.add("missing-calendar", message, item=name)
        calendar = WorkTime(name, week or OFFICE_WEEK, exceptions)
        self._days_seen += max(len(exceptions), len(calendar.exceptions))
        check_size(self._days_seen, MAX_CALENDAR_WORK, "days under calendar exceptions")
        return calendar


def _parse(row: Row) -> tuple[list[Hours], dict[date, Hours]]:
    where = f"A shift of the calendar on line {row.line}"
    text = re.sub(r"[\s\x7f]+", "", row["clndr_data"])
    if text.count("(") != text.count(")"):
        raise refusal(f"The calendar on line {row.line} is cut short or damaged. Export the file again.")
    days: dict[int | date, list[tuple[int, int]]] = {}
    shifts: list[tuple[int, int]] = []
    exceptions_at = text.find("||Exceptions(")
    for entry in _ENTRY.finditer(text):
        weekday, serial, first_key, first, second = entry.groups()
        if weekday and entry.start() > exceptions_at > text.find("||DaysOfWeek("):
            shifts = []  # An exception that has lost its date is numbered like a weekday.
        elif weekday or serial:
            shifts = days[int(weekday) if weekday else _DAY_ZERO + timedelta(int(serial))] = []
        elif first and second:
            begin, end = (first, second) if first_key == "s" else (second, first)
            shifts.append((minute_of_day(begin, where), minute_of_day(end, where)))
    has_week = any(isinstance(day, int) for day in days)
    week = [hours_of(days.get(day, ())) for day in (2, 3, 4, 5, 6, 7, 1)] if has_week else []
    return week, {day: hours_of(found) for day, found in days.items() if isinstance(day, date)}
