"""Every mode that a schedule could have, as a row of its own."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from lowpeak.solver.model.modes import fitting_modes, relaxation
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.problem import NEVER, Modes, Problem
from lowpeak.solver.model.recount import Recount
from lowpeak.solver.model.rules import rules_of
from lowpeak.solver.model.timing import Timing, relaxed_timing


class ModeRows:
    """An activity's rows are `first[activity]` up to `first[activity + 1]`, and it has at least one.

    A mode has none if it passes a limit by itself, or cannot keep the dates wherever it starts.
    """

    def __init__(self, problem: Problem, timing: Timing | None = None) -> None:
        """An ordinary problem's `timing` may be given, if it is at hand."""
        self._problem = problem
        fitting = [fitting_modes(problem, activity) for activity in problem.activities]
        self._lay_out(fitting, timing)
        if not self.timing.keeps_dates or not all(fitting):
            return
        is_open = self._open_rows()
        if not is_open.all():
            # With none open there is no schedule, which the windows of any one of them will show.
            self._lay_out(
                [
                    self.number[first:stop][is_open[first:stop]].tolist() or [int(self.number[first])]
                    for first, stop in pairwise(self.first)
                ]
            )

    def _lay_out(self, kept: Sequence[Sequence[int]], timing: Timing | None = None) -> None:
        problem = self._problem
        #: Its windows hold for every schedule.
        self.timing: Timing = timing or relaxed_timing(relaxation(problem, kept))
        kept = [numbers or [0] for numbers in kept]
        self.first = np.cumsum(ints([0, *map(len, kept)]))
        #: By row.
        self.activity = np.repeat(np.arange(len(kept), dtype=np.int64), np.diff(self.first))
        self.number = ints(number for numbers in kept for number in numbers)
        rows = (a.in_mode(n) for a, numbers in zip(problem.activities, kept, strict=True) for n in numbers)
        #: It has an activity for each row, and no links.
        self.flat = replace(problem, activities=tuple(rows), links=(), alternatives=(), max_lags=())
        self._rules = rules_of(self.flat)
        #: By row: no later start keeps the hard dates.
        self.latest = self._latest_starts()

    def _latest_starts(self) -> Ints:
        rules, timing, first = self._rules, self.timing, self.first.tolist()
        rows, deadline = self.flat.activities, NEVER if self.flat.deadline is None else self.flat.deadline
        dates = (deadline if row.finish_by is None else min(deadline, row.finish_by) for row in rows)
        latest = list(map(rules.start_to_finish_by, range(len(rows)), dates))
        for link in (*timing.links, *self._problem.max_lags):
            end = timing.rules.latest_end(link, timing.latest[link.successor])
            for row in range(first[link.predecessor], first[link.predecessor + 1]):
                latest[row] = min(
                    latest[row], rules.start_to_finish_by(row, end) if link.from_finish else end
                )
        return ints(map(rules.last_start, range(len(rows)), latest))

    def _open_rows(self) -> np.ndarray:
        return ints(self.timing.earliest)[self.activity] <= self.latest

    @cached_property
    def recount(self) -> Recount:
        """Of `flat`."""
        return Recount(self.flat)

    def modes_of(self, rows: Ints) -> Modes:
        numbers = self.number[rows]
        changed = np.flatnonzero(numbers)
        return dict(zip(changed.tolist(), numbers[changed].tolist(), strict=True))

    def rows_of(self, modes: Modes) -> Ints:
        """An activity whose mode has no row gets its first."""
        wanted = np.zeros(len(self.first) - 1, np.int64)
        wanted[list(modes)] = list(modes.values())
        rows, found = self.first[:-1].copy(), np.flatnonzero(self.number == wanted[self.activity])
        rows[self.activity[found]] = found
        return rows

    @cached_property
    def longest_makespan(self) -> int:
        """Of a plain problem. No serial schedule is longer, whatever its modes."""
        lags = np.zeros((2, len(self.first) - 1), np.int64)
        for link in (*self.timing.links, *self._problem.max_lags):
            lags[0, link.predecessor] = max(lags[0, link.predecessor], link.lag)
            lags[1, link.successor] = max(lags[1, link.successor], link.lag)
        longest = np.maximum.reduceat(self.recount.duration, self.first[:-1])
        return self.timing.critical_path + int(longest.sum() + lags.sum())
