"""Converts between periods and dates.

Working time is counted in ticks: days if the period is a day, and minutes otherwise. A regular week is
plain arithmetic, and the days that depart from it are found by bisection.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction
from itertools import accumulate
from statistics import mode

from lowpeak.service.project.remembering import remembered

#: A day's stretches of work, in rising order, as minutes from midnight.
Hours = tuple[tuple[int, int], ...]

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
OFFICE_HOURS: Hours = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
MINUTES_A_DAY = 24 * 60


class Calendar:
    """A `date` stands for a whole day, and a `datetime` for an instant."""

    def __init__(
        self,
        start: date,
        week: Sequence[Hours] = (OFFICE_HOURS,) * 5 + ((),) * 2,
        exceptions: Mapping[date, Hours] | None = None,
        period_minutes: int | None = None,
    ) -> None:
        self.start = start
        #: From Monday. At least one day has hours.
        self.week = tuple(week)
        #: Holidays, which have no hours, and extra working days.
        self.exceptions = dict(sorted((exceptions or {}).items()))
        #: None if a period is a working day, however long.
        self.period_minutes = period_minutes

        self._week_ticks = [0, *accumulate(self._ticks_in(hours) for hours in self.week)]
        self._odd_days = list(self.exceptions)
        #: The ticks gained on the regular week before each odd day, and after the last.
        self._gained = [0]
        for day, hours in self.exceptions.items():
            regular = self._ticks_in(self.week[day.weekday()])
            self._gained.append(self._gained[-1] + self._ticks_in(hours) - regular)
        self._odd_ticks = [self._ticks_before(day) for day in self._odd_days]
        self._origin = self._ticks_until(start, is_finish=False)

    @property
    def first_day(self) -> date:
        return self.start.date() if isinstance(self.start, datetime) else self.start

    @property
    def periods_a_day(self) -> Fraction:
        """Those of its usual working day."""
        return Fraction(mode(self._ticks_in(hours) for hours in self.week if hours), self.period_minutes or 1)

    def hours_on(self, day: date) -> Hours:
        return self.exceptions.get(day, self.week[day.weekday()])

    @remembered
    def start_period(self, moment: date) -> int:
        """The first period that begins at or after a moment. Negative before the calendar's start."""
        return -((self._origin - self._ticks_until(moment, is_finish=False)) // (self.period_minutes or 1))

    @remembered
    def finish_period(self, moment: date) -> int:
        """How many periods are over by a moment. A bare date means the end of that day."""
        return (self._ticks_until(moment, is_finish=True) - self._origin) // (self.period_minutes or 1)

    @remembered
    def start_of(self, time: int) -> datetime:
        """When work that starts at `time` begins. Raises `OverflowError` past the year 9999."""
        day, tick = self._find(self._origin + time * (self.period_minutes or 1))
        return _instant(day, _minute_of(self.hours_on(day), tick))

    @remembered
    def finish_of(self, time: int) -> datetime:
        """When work that finishes at `time` ends: in the evening, not on the next morning."""
        if time <= 0:
            return self.start_of(0)
        day, tick = self._find(self._origin + time * (self.period_minutes or 1) - 1)
        hours = self.hours_on(day)
        return _instant(day, _minute_of(hours, tick) + 1 if self.period_minutes else hours[-1][1])

    def iso(self, time: int, *, is_finish: bool) -> str:
        """As results spell it: a date if the period is a day, and otherwise a date and time."""
        if self.period_minutes:
            return (self.finish_of(time) if is_finish else self.start_of(time)).isoformat()
        # A finish is dated by the last day of its work.
        day, _ = self._find(self._origin + max(0, time - 1 if is_finish else time))
        return day.isoformat()

    def _ticks_in(self, hours: Hours) -> int:
        return sum(end - begin for begin, end in hours) if self.period_minutes else int(bool(hours))

    def _ticks_before(self, day: date) -> int:
        weeks, weekday = divmod(day.toordinal() - 1, 7)
        gained = self._gained[bisect_left(self._odd_days, day)]
        return weeks * self._week_ticks[7] + self._week_ticks[weekday] + gained

    def _ticks_until(self, moment: date, *, is_finish: bool) -> int:
        """A tick under way is counted for a start, which must wait for it, and not for a finish."""
        if isinstance(moment, datetime):
            day, minute = moment.date(), moment.hour * 60 + moment.minute
            minute += bool(moment.second or moment.microsecond) and not is_finish
        else:
            day, minute = moment, MINUTES_A_DAY if is_finish else 0
        hours = self.hours_on(day)
        if self.period_minutes:
            today = sum(max(0, min(minute, end) - begin) for begin, end in hours)
        else:
            today = bool(hours) and (minute >= hours[-1][1] if is_finish else minute > hours[0][0])
        return self._ticks_before(day) + today

    def _find(self, tick: int) -> tuple[date, int]:
        """The day that holds a tick, and how many of that day's ticks precede it."""
        passed = bisect_right(self._odd_ticks, tick)
        if passed:
            day, within = self._odd_days[passed - 1], tick - self._odd_ticks[passed - 1]
            if within < self._ticks_in(self.exceptions[day]):
                return day, within
        weeks, within = divmod(tick - self._gained[passed], self._week_ticks[7])
        weekday = bisect_right(self._week_ticks, within) - 1
        return date.min + timedelta(weeks=weeks, days=weekday), within - self._week_ticks[weekday]


def merged(stretches: Iterable[tuple[int, int]]) -> Hours:
    """Sorted, and joined where they touch."""
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(stretches):
        if joined and begin <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((begin, end))
    return tuple(joined)


def _minute_of(hours: Hours, worked: int) -> int:
    """The minute of the day that follows `worked` minutes of work."""
    for begin, end in hours[:-1]:
        if worked < end - begin:
            return begin + worked
        worked -= end - begin
    return hours[-1][0] + worked


def _instant(day: date, minute: int) -> datetime:
    return datetime(day.year, day.month, day.day) + timedelta(minutes=minute)
