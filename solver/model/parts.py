"""Every demand of an uneven problem, whole or in part, as flat arrays."""

import numpy as np

from solver.model.network import Ints, ints
from solver.model.pricing import Loads
from solver.model.rules import UnevenRules


class Parts:
    """By resource. Its entries are `begin[r]` up to `begin[r + 1]`."""

    def __init__(self, rules: UnevenRules) -> None:
        problem = rules.problem
        self.calendars = problem.calendars
        table = ints(
            number
            for activity in range(len(problem.activities))
            for part in rules.parts_of(activity)
            for number in (activity, *part)
        ).reshape(-1, 6)
        columns = table[np.argsort(table[:, 1], kind="stable")].T.copy()
        self.activity: Ints = columns[0]
        self.resource: Ints = columns[1]
        self.amount: Ints = columns[2]
        self.offset: Ints = columns[3]
        self.duration: Ints = columns[4]
        self.calendar: Ints = columns[5]
        self.begin = np.searchsorted(self.resource, np.arange(len(problem.resources) + 1)).astype(np.int64)
        #: By resource, whether its parts are on several calendars. If not, two parts whose spans overlap also
        #: work together, so its load can be counted as if nothing had a break.
        self.is_mixed = np.zeros(len(problem.resources), np.bool_)
        self.is_mixed[self.resource[self.calendar != self.calendar[self.begin[self.resource]]]] = True

    def own_starts(self, starts: Ints) -> Ints:
        """Where each part begins in its own time."""
        return self.calendars.before_each(self.calendar, starts[self.activity]) + self.offset

    def loads(self, first: Ints, last: Ints) -> tuple[Loads, Ints]:
        """Of each part over a range of its own time, which may be empty; and each load's part."""
        calendars, calendar, is_cut = self.calendars, self.calendar, self.is_mixed[self.resource]
        cut, whole = (np.flatnonzero(chosen & (first < last)) for chosen in (is_cut, ~is_cut))
        owner, begin, end = calendars.pieces(calendar[cut], first[cut], last[cut])
        part = np.concatenate((cut[owner], whole))
        begin = np.concatenate((begin, calendars.at_each(calendar[whole], first[whole])))
        end = np.concatenate((end, calendars.at_each(calendar[whole], last[whole] - 1) + 1))
        return Loads(self.resource[part], begin, end, self.amount[part]), part

    def forced_loads(self, earliest: Ints, latest: Ints) -> tuple[Loads, Ints]:
        """What the parts hold wherever their activities start between these."""
        return self.loads(self.own_starts(latest), self.own_starts(earliest) + self.duration)
