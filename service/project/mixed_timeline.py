"""The timeline of a project whose calendars differ."""

from bisect import bisect_right
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from itertools import accumulate, groupby, pairwise
from math import gcd

from lowpeak.service.project.calendar import Calendar, Hours, merged
from lowpeak.service.project.limits import MAX_CALENDAR_REACH
from lowpeak.service.project.remembering import remembered
from lowpeak.service.project.timeline import Name, Stretch, Timeline

#: The hours of every calendar on one day.
_Day = tuple[Hours, ...]
#: Past this many joined calendars, the whole axis stands in for any more.
_MOST_JOINED = 100


class TooManyDays(Exception):
    def __init__(self, calendars: int, days: int) -> None:
        super().__init__(
            f"{calendars:,} different calendars are in use, and their last holiday or extra day is "
            f"{days:,} days after the start. The product of the two may be at most {MAX_CALENDAR_REACH:,}."
        )


def timeline_of(default: Calendar | None, in_use: Mapping[str, Calendar]) -> Timeline:
    """Raises `TooManyDays`."""
    if default is None:
        return Timeline()
    named: dict[Name, Calendar] = dict([(None, default), *in_use.items()])
    keys: dict[Name, int] = {}
    distinct: dict[Hashable, tuple[int, Calendar]] = {}
    for name, calendar in named.items():
        keys[name], _ = distinct.setdefault(_content(calendar, default), (len(distinct), calendar))
    if len(distinct) == 1:
        return Timeline(default)
    return MixedTimeline([calendar for _, calendar in distinct.values()], keys)


def _content(calendar: Calendar, default: Calendar) -> Hashable:
    """Where a period is a day, only the days count."""
    kind = merged if default.period_minutes else bool
    odd_days = ((day, kind(hours)) for day, hours in _odd_days(calendar, default.first_day).items())
    week = tuple(map(kind, calendar.week))
    return week, tuple((day, hours) for day, hours in odd_days if hours != week[day.weekday()])


def _odd_days(calendar: Calendar, first_day: date) -> dict[date, Hours]:
    return {day: hours for day, hours in calendar.exceptions.items() if day >= first_day}


class MixedTimeline(Timeline):
    """Holds each calendar's stretches of work up to `repeats_from`, and for one `cycle` more: a week."""

    is_mixed = True
    axis: Calendar

    def __init__(self, calendars: Sequence[Calendar], keys: Mapping[Name, int]) -> None:
        default, self._keys = calendars[0], dict(keys)
        first_day = default.first_day
        odd_days = {day for calendar in calendars for day in _odd_days(calendar, first_day)}
        irregular = (max(odd_days, default=first_day) - first_day).days + 1
        if len(calendars) * irregular > MAX_CALENDAR_REACH:
            raise TooManyDays(len(calendars), irregular - 1)
        week = [tuple(calendar.week[weekday] for calendar in calendars) for weekday in range(7)]
        special = {day: tuple(calendar.hours_on(day) for calendar in calendars) for day in odd_days}

        def axis(tick: int | None) -> Calendar:
            exceptions = {day: _joined(hours) for day, hours in special.items()}
            return Calendar(default.start, list(map(_joined, week)), exceptions, tick)

        tick = default.period_minutes
        if tick is not None:
            tick = gcd(tick, axis(1).start_period(first_day), *shift_lengths({*week, *special.values()}))
            self.ticks_a_period = (default.period_minutes or tick) // tick
        super().__init__(axis(tick))

        by_offset = {(day - first_day).days: hours for day, hours in special.items()}
        days = [by_offset.get(n) or week[(first_day.weekday() + n) % 7] for n in range(irregular + 7)]
        laid_out = cache(lambda day: _laid_out(day, tick))
        layouts = list(map(laid_out, days))
        dawns = list(accumulate((length for length, _ in layouts), initial=self.axis.start_period(first_day)))
        self.repeats_from, self.cycle = dawns[irregular], dawns[-1] - dawns[irregular]
        #: By key.
        self.tables: list[Hours] = []
        self._begins: list[list[int]] = []
        self._totals: list[list[int]] = []
        self._bases: list[int] = []
        tables = [
            merged(
                (max(0, dawn + begin), dawn + end)
                for dawn, (_, layout) in zip(dawns, layouts, strict=False)
                for begin, end in layout[key]
                if dawn + end > 0
            )
            for key in range(len(calendars))
        ]
        for table in tables:
            self._add(table)
        self._most_tables = len(tables) + _MOST_JOINED

    def _add(self, table: Hours) -> None:
        self.tables.append(table)
        self._begins.append([begin for begin, _ in table])
        self._totals.append([0, *accumulate(end - begin for begin, end in table)])
        self._bases.append(self._in_table(len(self._bases), self.repeats_from))

    def joined(self, names: Collection[Name]) -> Name:
        keys = sorted({self._keys[name] for name in names}) or [0]
        # No id can hold a NUL.
        if (name := f"\0{keys}") not in self._keys:
            table = merged(stretch for key in keys for stretch in self.tables[key])
            if table not in self.tables and len(self.tables) >= self._most_tables:
                table = ((0, self.repeats_from + self.cycle),)
            if table not in self.tables:
                self._add(table)
            self._keys[name] = self.tables.index(table)
        return name

    def key(self, name: Name) -> int:
        return self._keys[name]

    def ticks_a_cycle(self, name: Name) -> int:
        key = self._keys[name]
        return self._totals[key][-1] - self._bases[key]

    @remembered
    def worked(self, name: Name, time: int) -> int:
        if time <= 0:
            return time
        weeks = max(0, time - self.repeats_from) // self.cycle
        return self._in_table(self._keys[name], time - weeks * self.cycle) + weeks * self.ticks_a_cycle(name)

    @remembered
    def resumes(self, name: Name, own: int) -> int:
        return own if own < 0 else self._stretch_from(name, own)[0]

    def stretches(self, name: Name, begin: int, end: int) -> Iterator[Stretch]:
        own = self.worked(name, begin)
        while (stretch := self._stretch_from(name, own))[0] < end:
            yield stretch[0], min(end, stretch[1])
            own += stretch[1] - stretch[0]

    def covers(self, outer: Name, inner: Name) -> bool:
        """Whether one works whenever the other does."""
        table = self.tables[self._keys[inner]]
        return all(self.worked(outer, end) - self.worked(outer, begin) == end - begin for begin, end in table)

    def _in_table(self, key: int, time: int) -> int:
        begun = bisect_right(self._begins[key], time)
        return begun and self._totals[key][begun] - max(0, self.tables[key][begun - 1][1] - time)

    def _stretch_from(self, name: Name, own: int) -> Stretch:
        """What is left of the stretch that holds an own time."""
        key, weekly = self._keys[name], self.ticks_a_cycle(name)
        weeks = max(0, own - self._bases[key]) // weekly
        own -= weeks * weekly
        index = bisect_right(self._totals[key], own) - 1
        begin, end = self.tables[key][index]
        return begin + own - self._totals[key][index] + weeks * self.cycle, end + weeks * self.cycle


def _joined(day: _Day) -> Hours:
    return merged(stretch for hours in set(day) for stretch in hours)


def shift_lengths(days: Collection[_Day]) -> Iterator[int]:
    """In minutes, of each run of working time in which the same calendars work."""
    for day in map(set, days):
        edges = sorted({minute for hours in day for stretch in hours for minute in stretch})
        pieces = (
            (tuple(any(first <= begin < last for first, last in hours) for hours in day), end - begin)
            for begin, end in pairwise(edges)
        )
        for _, run in groupby((piece for piece in pieces if any(piece[0])), key=lambda piece: piece[0]):
            yield sum(length for _, length in run)


def _laid_out(day: _Day, tick: int | None) -> tuple[int, list[Hours]]:
    """How many ticks a day has, and the stretches of them that each calendar works."""
    if tick is None:
        return int(any(day)), [((0, 1),) if hours else () for hours in day]
    joined = _joined(day)

    def minutes_before(minute: int) -> int:
        return sum(max(0, min(minute, end) - begin) for begin, end in joined)

    @cache
    def in_ticks(hours: Hours) -> Hours:
        stretches = merged((minutes_before(begin), minutes_before(end)) for begin, end in hours)
        return tuple((begin // tick, end // tick) for begin, end in stretches)

    return minutes_before(24 * 60) // tick, list(map(in_ticks, day))
