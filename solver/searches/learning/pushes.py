"""How each link turns a bound on one variable into a bound on another.

Within one calendar it adds a constant. Between calendars it reads a table, which like links share.
"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.problem import Link, holds_finish
from lowpeak.solver.model.rules import ArrayRules, closes
from lowpeak.solver.searches.learning.state import BITS, NO_TABLE, TOP
from lowpeak.solver.searches.learning.tasks import Tasks

#: As a tie's table. As its link's successor, the makespan.
_NONE = -1


class Pushes(NamedTuple):
    """A true literal of `source` implies itself plus `step`, or else its entry of `table` plus `step`."""

    source: Ints
    target: Ints
    step: Ints
    table: Ints

    def chosen(self, places: Ints) -> "Pushes":
        return Pushes(*(column[places] for column in self))


class Wiring(NamedTuple):
    #: In order of source.
    links: Pushes
    #: Group by group. Together they push the lower bound of a summary's start, or the upper of its finish.
    alternatives: Pushes
    tables: Ints


class Ties:
    """Each says that `after + trail` is at least `before + lead`, or what a table makes of that."""

    def __init__(self, tasks: Tasks) -> None:
        problem = self._problem = tasks.problem
        self._rules, self._makespan = ArrayRules(problem), len(tasks)
        #: By kind, the number of its table and a link of that kind.
        self._kinds: dict[Hashable, tuple[int, Link]] = {}
        ties = [self._tie(link) for link in problem.links]
        followed = {
            link.predecessor
            for link, tie in zip(problem.links, ties, strict=True)
            if self._outlasts(link, tie)
        }
        ties += [self._tie(link) for link in problem.max_lags]
        ties += [self._tie_to_end(index) for index in range(len(problem.activities)) if index not in followed]
        self.link_count = len(ties)
        ties += [self._tie(link) for group in problem.alternatives for link in group]
        self._columns = ints(number for tie in ties for number in tie).reshape(-1, 5).T
        self._holds_finish = ints(holds_finish(group) for group in problem.alternatives for _ in group)
        self._wirings: dict[int, Wiring] = {}

    def table_space(self, horizon: int) -> int:
        return 2 * len(self._kinds) * (_reach(horizon) + 1)

    def wiring(self, horizon: int) -> Wiring:
        reach = _reach(horizon) if self._kinds else 0
        if reach not in self._wirings:
            self._wirings[reach] = self._wired(reach)
        return self._wirings[reach]

    def _tie(self, link: Link) -> tuple[int, int, int, int, int]:
        before, after = (self._problem.activities[index] for index in link[:2])
        lead, trail = link.from_finish * before.duration, link.to_finish * after.duration
        if before.calendar == link.calendar == after.calendar:
            return link.predecessor, link.successor, lead + link.lag, trail, _NONE
        calendars = before.calendar, link.calendar, after.calendar
        kind = calendars, lead > 0, link.lag, closes(link), trail > 0, link.may_idle
        return link.predecessor, link.successor, lead, trail, self._table_of(kind, link)

    def _tie_to_end(self, index: int) -> tuple[int, int, int, int, int]:
        """The makespan counts in periods."""
        activity, calendars, table = self._problem.activities[index], self._problem.calendars, _NONE
        if (activity.calendar, 1) != (calendars.period_calendar, calendars.period):
            table = self._table_of((activity.calendar, activity.duration > 0), Link(index, _NONE, 0, True))
        return index, self._makespan, activity.duration, 0, table

    def _table_of(self, kind: Hashable, link: Link) -> int:
        return self._kinds.setdefault(kind, (len(self._kinds), link))[0]

    def _outlasts(self, link: Link, tie: tuple[int, int, int, int, int]) -> bool:
        """Whether the successor is sure to finish no sooner than the predecessor."""
        before, after = (self._problem.activities[index].duration for index in link[:2])
        _, _, lead, trail, table = tie
        if table == _NONE and lead - trail + after >= max(1, before):
            return True
        return link.from_finish and not link.to_finish and link.lag >= 0

    def _wired(self, reach: int) -> Wiring:
        before, after, lead, trail, table = self._columns
        tables, every = [ints(())], np.arange(reach + 1)
        for _, link in self._kinds.values():
            rising = self._table(link, every).clip(0, TOP)
            tables += [rising, TOP + 1 - np.searchsorted(rising, every[::-1], "right")]
        first = 2 * table * (reach + 1)

        def pushes(source: Ints, target: Ints, added: Ints, entry: Ints) -> Pushes:
            plain = ((target - source) << BITS) + np.maximum(lead - trail, -TOP)
            step = np.where(table == _NONE, plain, (target << BITS) + added)
            return Pushes(source, target, step, np.where(table == _NONE, NO_TABLE, entry))

        forwards = pushes(2 * before, 2 * after, -trail, first + lead)
        backwards = pushes(2 * after + 1, 2 * before + 1, lead, first + 2 * reach + 1 - TOP - trail)
        both = Pushes(*map(np.concatenate, zip(forwards, backwards, strict=True)))
        links = np.r_[: self.link_count, len(before) : len(before) + self.link_count]
        alternatives = np.arange(self.link_count, len(before)) + len(before) * self._holds_finish
        by_source = links[np.argsort(both.source[links], kind="stable")]
        return Wiring(both.chosen(by_source), both.chosen(alternatives), np.concatenate(tables))

    def _table(self, link: Link, own: Ints) -> Ints:
        """From the own time of the end that it leads from, to that of the end that it leads to."""
        calendars, before = self._problem.calendars, self._problem.activities[link.predecessor]
        starts = calendars.at_each(before.calendar, own - link.from_finish * before.duration)
        if link.successor == _NONE:
            finishes = self._rules.finish_each(link.predecessor, starts)
            return ceil_div(calendars.before_each(calendars.period_calendar, finishes), calendars.period)
        after = self._problem.activities[link.successor]
        ready = calendars.before_each(after.calendar, self._rules.ready_each(link, starts))
        return ready + link.to_finish * after.duration


def _reach(horizon: int) -> int:
    """Rounded up, so that learners of like horizons share their tables."""
    step = 1 << max(0, horizon.bit_length() - 3)
    return min(TOP, (horizon // step + 1) * step)
