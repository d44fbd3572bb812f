"""The model's cumulative constraints: for each resource, one for each set of calendars that work together."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import groupby

import numpy as np
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from lowpeak.solver.model.network import ints
from lowpeak.solver.model.problem import Limit
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.cpsat.choices import Choices
from lowpeak.solver.searches.cpsat.own_time import Time
from lowpeak.solver.searches.cpsat.starts import MOST_BREAKS, Starts

_Stretches = Sequence[tuple[int, int]]


class Cumulatives:
    def __init__(self, search: Search, starts: Starts, choices: Choices) -> None:
        self._problem, self._modes, self._literals = search.problem, search.modes, choices.literals
        self._parts = (search.modes or search).recount.parts
        #: By part. With modes, the parts know only their rows.
        self._activity = (
            self._parts.activity if self._modes is None else self._modes.activity[self._parts.activity]
        )
        self._calendars = search.problem.calendars
        self._starts, self.cp, self._times, self._horizon = starts, starts.cp, starts.times, starts.horizon
        #: Parts of an activity that run at the same time share one.
        self._intervals: dict[tuple[int, ...], IntervalVar] = {}

    def _own_start(self, part: int) -> Time:
        activity, calendar = int(self._activity[part]), int(self._parts.calendar[part])
        own = self._starts.own[activity]
        if calendar != self._problem.activities[activity].calendar:
            start = self._starts.end_of(activity, False)
            own = self._times.at_least_before(calendar, start)
            self.cp.add(self._times.at(calendar, own).value == start.value)
        return own.plus(int(self._parts.offset[part]))

    def add(self, resource: int, room: LinearExpr) -> None:
        parts, calendars = self._parts, self._calendars
        entries = range(parts.begin[resource], parts.begin[resource + 1])
        starts = {part: self._own_start(part) for part in entries}
        calendar_of = {part: int(parts.calendar[part]) for part in entries}
        limits = [
            limit for limit in self._problem.resources[resource].available if limit.begin < self._horizon
        ]
        used = sorted(set(calendar_of.values()))
        for calendar in used:
            running = {
                part: self._own_span(part, starts[part]) for part in entries if calendar_of[part] == calendar
            }
            self._hold(running, room, None)
            before = partial(calendars.before, calendar)
            self._limit(
                running,
                [Limit(before(begin), before(min(end, self._horizon)), n) for begin, end, n in limits],
            )
        if len(used) < 2:
            return
        spans = {part: self._span(part, starts[part]) for part in entries}
        for together, stretches in self._meetings(used):
            running = {part: span for part, span in spans.items() if calendar_of[part] in together}
            self._hold(running, room, stretches)
            self._limit(
                running,
                [
                    Limit(max(begin, limit.begin), min(end, limit.end), limit.amount)
                    for limit in limits
                    for begin, end in stretches
                ],
            )

    def _own_span(self, part: int, own: Time) -> IntervalVar:
        parts = self._parts
        if not parts.is_overhang[part]:
            key = int(parts.activity[part]), own.variable.index, own.offset, int(parts.duration[part])
            if key not in self._intervals:
                self._intervals[key] = self._interval(part, own.value, key[-1], own.value + key[-1])
            return self._intervals[key]
        finish = self._starts.end_of(int(self._activity[part]), True)
        return self._between(part, own, self._times.at_least_before(int(parts.calendar[part]), finish), 0)

    def _span(self, part: int, own: Time) -> IntervalVar:
        parts, times = self._parts, self._times
        calendar, duration = int(parts.calendar[part]), int(parts.duration[part])
        if parts.is_overhang[part]:
            return self._between(
                part, times.end(calendar, own), self._starts.end_of(int(self._activity[part]), True), 0
            )
        return self._between(part, times.at(calendar, own), times.end(calendar, own.plus(duration)), duration)

    def _between(self, part: int, begin: Time, end: Time, least_length: int) -> IntervalVar:
        length = self.cp.new_int_var(least_length, max(least_length, end.most - begin.least), "")
        return self._interval(part, begin.value, length, end.value)

    def _interval(self, part: int, begin: LinearExpr, length: IntVar | int, end: LinearExpr) -> IntervalVar:
        if self._modes is None:
            return self.cp.new_interval_var(begin, length, end, "")
        return self.cp.new_optional_interval_var(
            begin, length, end, self._literals[self._parts.activity[part]], ""
        )

    def _meetings(self, used: list[int]) -> Iterator[tuple[set[int], _Stretches]]:
        """Each set of these calendars that is ever the one at work, and when all of the set works."""
        calendars, chosen = self._calendars, ints(used)
        if self._starts.breaks_a_tick * self._horizon * len(used) * self._parts.is_mixed.sum() > MOST_BREAKS:
            self._starts.is_complete = False
            yield set(used), [(0, self._horizon)]
            return
        worked = calendars.before_each(chosen, np.full(len(used), self._horizon))
        chosen, worked = chosen[worked > 0], worked[worked > 0]
        _, begins, ends = calendars.pieces(chosen, np.zeros_like(worked), worked)
        edges = np.union1d(begins, ends)
        works = np.array([np.diff(calendars.before_each(calendar, edges)) > 0 for calendar in chosen]).T
        for pattern in np.unique(works[works.sum(axis=1) > 1], axis=0):
            stretches, first = [], 0
            for is_on, run in groupby(map(all, works[:, pattern])):
                last = first + len(list(run))
                if is_on:
                    stretches.append((int(edges[first]), int(edges[last])))
                first = last
            yield set(chosen[pattern].tolist()), stretches

    def _hold(self, running: dict[int, IntervalVar], room: LinearExpr, during: _Stretches | None) -> None:
        """Room to spare for all the demand is taken up again while the rule is to hold."""
        amounts = self._parts.amount[list(running)].tolist()
        spare = 0 if during is None else sum(amounts)
        fillers = [self.cp.new_fixed_size_interval_var(begin, end - begin, "") for begin, end in during or ()]
        self.cp.add_cumulative([*running.values(), *fillers], amounts + [spare] * len(fillers), room + spare)

    def _limit(self, running: dict[int, IntervalVar], limits: Iterable[Limit]) -> None:
        amounts = self._parts.amount[list(running)].tolist()
        total, intervals = sum(amounts), list(running.values())
        for begin, end, amount in limits:
            if begin < end and amount < total:
                intervals.append(self.cp.new_fixed_size_interval_var(begin, end - begin, ""))
                amounts.append(total - amount)
        if len(intervals) > len(running):
            self.cp.add_cumulative(intervals, amounts, total)
