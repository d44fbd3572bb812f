"""Working time on the problem's one time axis.

A calendar's own time counts the ticks that it works. Before time 0 every calendar works, so that a lead or
a backward pass may go below it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.tables import Table, fields, new_table

#: Stretches of work as (begin, end), in rising order.
Stretches = Sequence[tuple[int, int]]
_Ints = NDArray[np.int64]

#: The calendar that works every tick, so that its own time is the axis.
ALWAYS = 0
#: `own` is the own time at its begin.
_STRETCH = fields("begin own length")
#: Its rows among the stretches, and how many of them repeat; the own time before the cycle, and in one.
_CALENDAR = fields("first stop repeated base gain")


class Calendars:
    """Each is given up to `repeats_from + cycle`, and repeats that last cycle for ever.

    The given ones count from 1. Lateness is priced in periods of `period` ticks of `period_calendar`.
    """

    def __init__(
        self,
        given: Sequence[Stretches] = (),
        repeats_from: int = 0,
        cycle: int = 1,
        period_calendar: int = ALWAYS,
        period: int = 1,
    ) -> None:
        self.repeats_from, self.cycle = repeats_from, cycle
        self.period_calendar, self.period = period_calendar, period
        cut = [_cut_at(repeats_from, each) for each in ([(0, repeats_from + cycle)], *given)]
        # Lists serve one time at a time, for which numpy is slow. The tables serve arrays, and kernels.
        self._begins = [[begin for begin, _ in each] for each in cut]
        #: The own time at which each stretch begins, and at which the last ends.
        self._worked = [[0, *accumulate(end - begin for begin, end in each)] for each in cut]
        once = [bisect_left(begins, repeats_from) for begins in self._begins]
        self._base = [worked[count] for worked, count in zip(self._worked, once, strict=True)]
        self._gain = [worked[-1] - base for worked, base in zip(self._worked, self._base, strict=True)]
        self.periods_a_tick = self._gain[period_calendar] / (cycle * period)

        counts, (begin, end) = np.array([len(each) for each in cut]), np.concatenate(cut).T
        own, stop = np.concatenate([worked[:-1] for worked in self._worked]), np.cumsum(counts)
        self.stretches = new_table(_STRETCH, len(own), begin=begin, own=own, length=end - begin)
        rows = {"first": stop - counts, "stop": stop, "repeated": counts - once}
        self.table = new_table(_CALENDAR, len(cut), **rows, base=self._base, gain=self._gain)
        # Set apart by calendar, so that one sorted array serves a search in any of them.
        apart = np.repeat(np.arange(len(cut)), counts) * (repeats_from + cycle)
        self._begin_keys, self._own_keys = begin + apart, own + apart

    def __len__(self) -> int:
        return len(self._begins)

    def stretches_of(self, calendar: int) -> Table:
        return self.stretches[self.table["first"][calendar] : self.table["stop"][calendar]]

    def before(self, calendar: int, time: int) -> int:
        """The own time at a time."""
        if calendar == ALWAYS or time <= 0:
            return time
        cycles = max(0, (time - self.repeats_from) // self.cycle)
        time -= cycles * self.cycle
        worked, passed = self._worked[calendar], bisect_right(self._begins[calendar], time)
        into_last = time - self._begins[calendar][passed - 1]
        within = min(worked[passed], worked[passed - 1] + into_last) if passed else 0
        return within + cycles * self._gain[calendar]

    def at(self, calendar: int, own: int) -> int:
        """When work goes on from an own time: the last time that has it."""
        if calendar == ALWAYS or own < 0:
            return own
        cycles = max(0, (own - self._base[calendar]) // self._gain[calendar])
        own -= cycles * self._gain[calendar]
        stretch = bisect_right(self._worked[calendar], own) - 1
        return self._begins[calendar][stretch] + own - self._worked[calendar][stretch] + cycles * self.cycle

    def end(self, calendar: int, own: int) -> int:
        """When work reaches an own time: the first time that has it."""
        return self.at(calendar, own - 1) + 1

    def periods(self, time: int) -> int:
        return ceil_div(self.before(self.period_calendar, time), self.period)

    def last_time_of(self, periods: int) -> int:
        return self.at(self.period_calendar, periods * self.period)

    def longest_span(self, calendar: int, ticks: int) -> int:
        """No more time than this passes over that much own time, once the calendars repeat."""
        return (ticks // self._gain[calendar] + 1) * self.cycle

    def before_each(self, calendar: _Ints | int, time: _Ints) -> _Ints:
        if len(self) == 1:
            return time
        cycles = np.maximum(0, (time - self.repeats_from) // self.cycle)
        rest = np.maximum(0, time - cycles * self.cycle)
        key = calendar * (self.repeats_from + self.cycle) + rest
        row = np.maximum(np.searchsorted(self._begin_keys, key, "right") - 1, self.table["first"][calendar])
        stretch = self.stretches.take(row)
        own = stretch["own"] + (rest - stretch["begin"]).clip(0, stretch["length"])
        return np.where(time < 0, time, own + cycles * self.table["gain"][calendar])

    def at_each(self, calendar: _Ints | int, own: _Ints) -> _Ints:
        if len(self) == 1:
            return own
        row, cycles = self._stretch_of(calendar, np.maximum(0, own))
        idle = self.stretches["begin"][row] - self.stretches["own"][row]
        return np.where(own < 0, own, own + idle + cycles * (self.cycle - self.table["gain"][calendar]))

    def end_each(self, calendar: _Ints | int, own: _Ints) -> _Ints:
        return self.at_each(calendar, own - 1) + 1

    def pieces(self, calendar: _Ints, first: _Ints, last: _Ints) -> tuple[_Ints, _Ints, _Ints]:
        """Cuts ranges of own time at their breaks. Gives each piece's range, and its begin and end."""
        repeated, stop, gain = (self.table[name][calendar] for name in ("repeated", "stop", "gain"))
        (opening, passed), (closing, reached) = (self._stretch_of(calendar, own) for own in (first, last - 1))
        counts = closing - opening + (reached - passed) * repeated + 1
        owner = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
        row = opening[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
        laps = np.maximum(0, (row - stop[owner]) // repeated[owner] + 1)
        stretch, cycles = self.stretches.take(row - laps * repeated[owner]), passed[owner] + laps
        begin, own = stretch["begin"] + cycles * self.cycle, stretch["own"] + cycles * gain[owner]
        end = begin + np.minimum(stretch["length"], last[owner] - own)
        return owner, begin + np.maximum(0, first[owner] - own), end

    def _stretch_of(self, calendar: _Ints | int, own: _Ints) -> tuple[_Ints, _Ints]:
        """The row of `stretches` that holds an own time, and the cycles to add to it."""
        base, gain = self.table["base"][calendar], self.table["gain"][calendar]
        cycles = np.maximum(0, (own - base) // gain)
        key = calendar * (self.repeats_from + self.cycle) + own - cycles * gain
        return np.searchsorted(self._own_keys, key, "right") - 1, cycles


def _cut_at(time: int, stretches: Stretches) -> list[tuple[int, int]]:
    return [
        piece
        for begin, end in stretches
        for piece in ([(begin, time), (time, end)] if begin < time < end else [(begin, end)])
    ]


ONE_CALENDAR = Calendars()
