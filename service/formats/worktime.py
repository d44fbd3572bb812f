"""A calendar as a planner's file gives it, measured in working minutes."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property

from service.project.calendar import MINUTES_A_DAY, OFFICE_HOURS, WEEKDAYS, Calendar, Hours
from service.project.exact_json import Document

OFFICE_WEEK = (OFFICE_HOURS,) * 5 + ((),) * 2
_LONGEST_ROSTER_DAYS = 20_000


class WorkTime:
    def __init__(
        self, name: str, week: Sequence[Hours] = OFFICE_WEEK, exceptions: Mapping[date, Hours] | None = None
    ) -> None:
        exceptions = dict(exceptions or {})
        if not any(week):
            # A roster kept wholly in exceptions: beyond its last day, office hours stand in.
            week = OFFICE_WEEK
            if worked := [day for day, hours in exceptions.items() if hours]:
                last = max(worked)
                first = max(min(worked), last - timedelta(_LONGEST_ROSTER_DAYS))
                exceptions = dict.fromkeys(days_between(first, last), ()) | exceptions
        self.name = name
        self.week = tuple(week)
        self.exceptions = {day: h for day, h in sorted(exceptions.items()) if h != self.week[day.weekday()]}

    @cached_property
    def _clock(self) -> Calendar:
        return Calendar(date.min, self.week, self.exceptions, period_minutes=1)

    def position(self, moment: datetime) -> int:
        """The working minutes before a moment."""
        return self._clock.finish_period(moment)

    def position_like(self, moment: datetime, other: "WorkTime") -> int:
        """Half way through a working day of the other calendar is half way through that day of this one."""
        dawn, lengths = midnight(moment), (self.minutes_on(moment.date()), other.minutes_on(moment.date()))
        if not lengths[1] or MINUTES_A_DAY in lengths:
            return self.position(moment)
        worked = other.position(moment) - other.position(dawn)
        return self.position(dawn) + worked * lengths[0] // lengths[1]

    def start_at(self, position: int) -> datetime:
        return self._clock.start_of(position)

    def finish_at(self, position: int) -> datetime:
        return self._clock.finish_of(position)

    def after(self, moment: datetime, minutes: int) -> datetime:
        return self.finish_at(self.position(moment) + minutes) if minutes else moment

    def minutes_on(self, day: date) -> int:
        return length_of(self._clock.hours_on(day))

    def content(self, first: date, last: date) -> object:
        """Equal for calendars that agree between two days, whatever their names."""
        return self.week, tuple(item for item in self.exceptions.items() if first <= item[0] <= last)

    def as_document(self, start: date, period: int | None) -> Document:
        usual = max(filter(None, self.week), key=self.week.count)
        week = {name: hours for name, hours in zip(WEEKDAYS, self.week, strict=True) if hours}
        exceptions = [(day.isoformat(), hours) for day, hours in self.exceptions.items() if day >= start]
        is_even = set(week.values()) == {usual}
        document = {
            "start": start.isoformat(),
            "period": {None: "day", 60: "hour", 1: "minute"}.get(period, period),
            "week": list(week) if is_even else {name: _spelt(hours) for name, hours in week.items()},
            "hours": _spelt(usual),
            "holidays": [day for day, hours in exceptions if not hours],
            "extra_days": [{"date": day, "hours": _spelt(hours)} for day, hours in exceptions if hours],
        }
        return {key: value for key, value in document.items() if value}


#: What elapsed durations and lags run on.
ROUND_THE_CLOCK = WorkTime("elapsed time", (((0, MINUTES_A_DAY),),) * 7)


def hours_of(shifts: Iterable[tuple[int, int]]) -> Hours:
    """Sorts and merges a day's shifts. The part of a night shift past midnight counts in the same day."""
    pieces = []
    for begin, end in shifts:
        pieces += [(begin, end)] if begin < end else [(begin, MINUTES_A_DAY), (0, end)]
    merged: list[tuple[int, int]] = []
    for begin, end in sorted(piece for piece in pieces if piece[0] < piece[1]):
        if merged and begin <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((begin, end))
    return tuple(merged)


def length_of(hours: Hours) -> int:
    return sum(end - begin for begin, end in hours)


def midnight(day: date) -> datetime:
    return datetime.combine(day, time())


def days_between(first: date, last: date) -> list[date]:
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


def _spelt(hours: Hours) -> list[str]:
    return ["-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in stretch) for stretch in hours]
