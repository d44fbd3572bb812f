"""Every demand of a problem, whole or in part, as flat arrays."""

from functools import cached_property

import numpy as np

from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.pricing import Loads
from lowpeak.solver.model.problem import OVERHANG, Problem


class Parts:
    """By resource. Its entries are `begin[r]` up to `begin[r + 1]`."""

    def __init__(self, problem: Problem) -> None:
        self.calendars = problem.calendars
        table = ints(
            number
            for index, activity in enumerate(problem.activities)
            for part in activity.all_parts()
            for number in (index, *part)
        ).reshape(-1, 6)
        columns: list[Ints] = list(table[np.argsort(table[:, 1], kind="stable")].T.copy())
        self.activity, self.resource, self.amount, self.offset, self.duration, self.calendar = columns
        self.begin = np.searchsorted(self.resource, np.arange(len(problem.resources) + 1)).astype(np.int64)
        #: By resource, whether its parts are on several calendars. If not, two parts whose spans overlap also
        #: work together, so its load can be counted as if nothing had a break.
        self.is_mixed = np.zeros(len(problem.resources), np.bool_)
        self.is_mixed[self.resource[self.calendar != self.calendar[self.begin[self.resource]]]] = True
        self.is_overhang = self.duration == OVERHANG
        self.activity_calendar = ints(each.calendar for each in problem.activities)[self.activity]
        self._activity_duration = ints(each.duration for each in problem.activities)[self.activity]

    def own_starts(self, starts: Ints) -> Ints:
        """Where each part begins in its own time."""
        return self.calendars.before_each(self.calendar, starts[self.activity]) + self.offset

    def own_ends(self, starts: Ints) -> Ints:
        ends, overhangs = self.own_starts(starts) + self.duration, np.flatnonzero(self.is_overhang)
        if len(overhangs):
            ends[overhangs] = self._overhang_ends(overhangs, starts[self.activity[overhangs]])
        return ends

    def starts_to_end_by(self, chosen: Ints, own: Ints) -> Ints:
        """For each of those parts, no later start of its activity ends it by that own time."""
        calendars, calendar, works_on = self.calendars, self.calendar[chosen], self.activity_calendar[chosen]
        last_finish = calendars.before_each(works_on, calendars.at_each(calendar, own))
        return np.where(
            self.is_overhang[chosen],
            calendars.at_each(works_on, last_finish - self._activity_duration[chosen]),
            calendars.at_each(calendar, own - self.duration[chosen] - self.offset[chosen]),
        )

    @cached_property
    def longest(self) -> Ints:
        """The most own time that each part can take."""
        calendars, longest = self.calendars, self.duration.copy()
        for overhang in np.flatnonzero(self.is_overhang):
            # An overhang is longest where its activity starts just before a break.
            stretches = calendars.stretches_of(self.activity_calendar[overhang])
            starts = stretches["begin"] + stretches["length"] - 1
            own = calendars.before_each(self.calendar[overhang], starts) + self.offset[overhang]
            longest[overhang] = (self._overhang_ends(np.full_like(starts, overhang), starts) - own).max()
        return longest

    def _overhang_ends(self, overhangs: Ints, starts: Ints) -> Ints:
        calendars, works_on = self.calendars, self.activity_calendar[overhangs]
        own = calendars.before_each(works_on, starts) + self._activity_duration[overhangs]
        return calendars.before_each(self.calendar[overhangs], calendars.end_each(works_on, own))

    def loads(self, first: Ints, last: Ints) -> tuple[Loads, Ints]:
        """Of each part over a range of its own time, which may be empty; and each load's part."""
        calendars, calendar, is_cut = self.calendars, self.calendar, self.is_mixed[self.resource]
        cut, part = (np.flatnonzero(chosen & (first < last)) for chosen in (is_cut, ~is_cut))
        begin = calendars.at_each(calendar[part], first[part])
        end = calendars.end_each(calendar[part], last[part])
        if len(cut):
            owner, begins, ends = calendars.pieces(calendar[cut], first[cut], last[cut])
            part, begin, end = np.append(cut[owner], part), np.append(begins, begin), np.append(ends, end)
        return Loads(self.resource[part], begin, end, self.amount[part]), part

    def loads_at(self, starts: Ints) -> Loads:
        return self.forced_loads(starts, starts)[0]

    def forced_loads(self, earliest: Ints, latest: Ints) -> tuple[Loads, Ints]:
        """What the parts hold wherever their activities start between these."""
        return self.loads(self.own_starts(latest), self.own_ends(earliest))
