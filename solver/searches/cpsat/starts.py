"""The model's starts, and the links between them. Starts are in own time."""

import numpy as np
from ortools.sat.python.cp_model import BoundedLinearExpression, CpModel, IntVar

from lowpeak.solver.model.calendars import ALWAYS
from lowpeak.solver.model.mode_rows import ModeRows
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.problem import Link
from lowpeak.solver.model.rules import closes
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.cpsat.choices import Choices
from lowpeak.solver.searches.cpsat.own_time import OwnTimes, Time

#: Breaks that the model may reason about. With more, each activity stays near its place in the best schedule.
MOST_BREAKS = 20_000


class Starts:
    #: If not, the model holds only some of the schedules, and can claim nothing.
    is_complete = True

    def __init__(
        self, cp: CpModel, search: Search, horizon: int, hint: Ints | None, choices: Choices
    ) -> None:
        self.cp, self.horizon, self._search = cp, horizon, search
        self._activities, self._calendars = search.timing.rules.problem.activities, search.problem.calendars
        self.times = OwnTimes(cp, self._calendars)
        most = int((self._calendars.table["stop"] - self._calendars.table["first"])[1:].max(initial=0))
        self.breaks_a_tick = most / (self._calendars.repeats_from + self._calendars.cycle)
        first, last = map(self._in_own_time, self._windows(hint))
        self.own = list(map(self.times.new, first, last))
        self._choices, self._own_finishes = choices, dict[int, Time]()
        if search.modes is not None:
            self._add_modes(search.modes)
        if hint is not None:
            for start, value in zip(self.own, self._in_own_time(hint), strict=True):
                cp.add_hint(start.variable, value)

    def _in_own_time(self, starts: Ints) -> list[int]:
        own: list[int] = self._calendars.before_each(self._search.recount.calendar, starts).tolist()
        return own

    def _windows(self, hint: Ints | None) -> tuple[Ints, Ints]:
        network = self._search.network
        earliest, latest = network.earliest, ints(self._search.timing.latest_for(self.horizon))
        # A start, a finish and the lags from it may each be tied to the axis.
        ties = 2.0 + np.diff(network.successors.begin)
        centre, reach = earliest if hint is None else hint, self.horizon
        while self.breaks_a_tick * ((latest - earliest) @ ties) > MOST_BREAKS:
            self.is_complete, reach = False, reach // 2
            earliest, latest = np.maximum(earliest, centre - reach), np.minimum(latest, centre + reach)
        if self._search.modes is None:
            self.horizon = min(self.horizon, self._search.recount.makespan(latest))
        return earliest, latest

    def _add_modes(self, modes: ModeRows) -> None:
        """The windows are those of the shortest modes, so the others need their dates and the horizon."""
        calendars, durations = self._calendars, modes.recount.duration.tolist()
        latest = calendars.before_each(
            modes.recount.calendar, np.minimum(modes.latest, self.horizon)
        ).tolist()
        for activity in np.flatnonzero(np.diff(modes.first) > 1).tolist():
            start, given = self.own[activity], self._activities[activity]
            rows = range(modes.first[activity], modes.first[activity + 1])
            most = min(start.most + (given.longest or 0), calendars.before(given.calendar, self.horizon))
            finish = self._own_finishes[activity] = self.times.new(start.least + given.duration, most)
            self.cp.add(finish.value == start.value + self._choices.chosen(activity, durations))
            for row in (row for row in rows if latest[row] < start.most):
                self.cp.add(start.value <= latest[row]).only_enforce_if(self._choices.literals[row])
            # On a calendar, links bind a milestone otherwise than work.
            self.is_complete &= bool(given.duration or not given.longest or len(calendars) == 1)

    def _own_end(self, activity: int, is_finish: bool) -> Time:
        if is_finish and activity in self._own_finishes:
            return self._own_finishes[activity]
        return self.own[activity].plus(self._activities[activity].duration if is_finish else 0)

    def end_of(self, activity: int, is_finish: bool) -> Time:
        calendar, own = self._activities[activity].calendar, self._own_end(activity, is_finish)
        has_work = is_finish and self._activities[activity].duration
        return self.times.end(calendar, own) if has_work else self.times.at(calendar, own)

    def keep(self, link: Link) -> BoundedLinearExpression | bool:
        before, after = self._activities[link.predecessor], self._activities[link.successor]
        times, target = self.times, self._own_end(link.successor, link.to_finish)
        is_like_for_like = not link.to_finish or (link.from_finish and before.duration > 0)
        is_own_lag = link.calendar == before.calendar or (
            link.calendar == ALWAYS and not link.lag and is_like_for_like
        )
        if before.calendar == after.calendar and is_own_lag:
            return self._own_end(link.predecessor, link.from_finish).value + link.lag <= target.value
        if link.calendar == before.calendar:
            own = self._own_end(link.predecessor, link.from_finish)
        else:
            own = times.at_least_before(link.calendar, self.end_of(link.predecessor, link.from_finish))
        ready = (times.end if closes(link) else times.at)(link.calendar, own.plus(link.lag))
        reached = (
            times.at(after.calendar, target) if link.may_idle else self.end_of(link.successor, link.to_finish)
        )
        return ready.value <= reached.value

    def finish_by(self, lateness: IntVar, due: int) -> None:
        calendars, times = self._calendars, self.times
        ticks, last = calendars.period, calendars.periods(self.horizon)
        periods = Time(lateness, due * ticks, due * ticks, last * ticks, ticks)
        latest = {calendars.period_calendar: periods}
        network, is_plain = self._search.network, not self._search.problem.is_uneven
        for index, activity in enumerate(self._activities):
            if is_plain and network.tail[index] > (activity.longest or activity.duration):
                continue  # Something that it leads to finishes later.
            calendar, own = activity.calendar, self._own_end(index, True)
            if calendar not in latest:
                end = times.at(calendars.period_calendar, periods)
                latest[calendar] = times.new(*(calendars.before(calendar, t) for t in (end.least, end.most)))
                self.cp.add(times.end(calendar, latest[calendar]).value <= end.value)
            if activity.duration or calendar in (ALWAYS, calendars.period_calendar):
                self.cp.add(own.value <= latest[calendar].value)
            else:
                self.cp.add(
                    times.at(calendar, own).value <= times.at(calendars.period_calendar, periods).value
                )
