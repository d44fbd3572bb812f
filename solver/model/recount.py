"""Counts a schedule of any problem exactly: its capacities, its end, and whether it keeps the hard rules."""

from copy import copy
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.calendars import ALWAYS
from lowpeak.solver.model.hire import stay_costs
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.parts import Parts
from lowpeak.solver.model.pricing import Loads, capacities_for, cost_of, levels_of, used_up
from lowpeak.solver.model.problem import NEVER, Link, Modes, Problem
from lowpeak.solver.model.schedule import Schedule


class Score(NamedTuple):
    """Less is better."""

    cost: int
    makespan: int
    #: How many activities have another mode than their own.
    changed: int
    #: How far all activities stand from where they are planned, in ticks.
    distance: int


class Recount:
    """What takes only starts is of the activities' own modes."""

    def __init__(self, problem: Problem) -> None:
        self._calendars = problem.calendars
        self._take_modes_of(problem)
        self.calendar = ints(activity.calendar for activity in problem.activities)
        self._not_before = ints(activity.not_before for activity in problem.activities).clip(0)
        self.finish_by = ints(NEVER if a.finish_by is None else a.finish_by for a in problem.activities)
        self._has_plan = np.array([a.planned is not None for a in problem.activities], np.bool_)
        self._planned = ints(a.planned for a in problem.activities if a.planned is not None)
        self._unit = ints(resource.unit for resource in problem.resources)
        self._most = ints(NEVER if resource.max is None else resource.max for resource in problem.resources)
        links = (*problem.links, *problem.max_lags)
        self._links = ints(chain(*links, *chain(*problem.alternatives))).reshape(-1, len(Link._fields)).T
        #: Where each group of alternatives begins among the links. A plain link is a group of one.
        sizes = ints(chain([1] * len(links), map(len, problem.alternatives)))
        self._groups = np.cumsum(sizes) - sizes

    def _take_modes_of(self, problem: Problem) -> None:
        self.problem = problem
        #: In own time.
        self.duration = ints(activity.duration for activity in problem.activities)
        self._used_up, self._own_costs = used_up(problem), sum(a.cost for a in problem.activities)

    def in_modes(self, modes: Modes) -> "Recount":
        if not modes:
            return self
        other = copy(self)
        vars(other).pop("parts", None)
        other._take_modes_of(self.problem.in_modes(modes))
        return other

    @cached_property
    def parts(self) -> Parts:
        return Parts(self.problem)

    def capacities(self, starts: Ints) -> Ints:
        return capacities_for(self.parts.loads_at(starts), self._unit) + self._used_up

    def finishes(self, starts: Ints) -> Ints:
        own = self._calendars.before_each(self.calendar, starts) + self.duration
        return np.where(self.duration > 0, self._calendars.end_each(self.calendar, own), starts)

    def makespan(self, starts: Ints) -> int:
        return int(self.finishes(starts).max(initial=0))

    def distance(self, starts: Ints) -> int:
        return int(np.abs(starts[self._has_plan] - self._planned).sum())

    def planned_or(self, starts: Ints) -> Ints:
        """Where each activity is planned, or else that start."""
        planned = starts.copy()
        planned[self._has_plan] = self._planned
        return planned

    def score(self, schedule: Schedule) -> Score | None:
        """None if it breaks a rule."""
        return self.in_modes(schedule.modes)._score(schedule.starts, len(schedule.modes))

    def _score(self, starts: Ints, changed: int) -> Score | None:
        problem, finishes = self.problem, self.finishes(starts)
        makespan = int(finishes.max(initial=0))
        is_late = problem.deadline is not None and makespan > problem.deadline
        if is_late or not (self._keeps_dates(starts, finishes) and self._keeps_links(starts, finishes)):
            return None
        loads = self.parts.loads_at(starts)
        capacities = capacities_for(loads, self._unit) + self._used_up
        if (capacities > self._most).any() or not self._keeps_availability(loads):
            return None
        stays = sum(stay_costs(problem, loads).values()) if problem.has_hire else 0
        cost = cost_of(problem, capacities, makespan) + stays + self._own_costs
        return Score(cost, makespan, changed, self.distance(starts))

    def _keeps_dates(self, starts: Ints, finishes: Ints) -> bool:
        is_working = self._next_work(self.calendar, starts) == starts
        return bool((is_working & (self._not_before <= starts) & (finishes <= self.finish_by)).all())

    def _next_work(self, calendar: Ints, times: Ints) -> Ints:
        return self._calendars.at_each(calendar, self._calendars.before_each(calendar, times))

    def _keeps_links(self, starts: Ints, finishes: Ints) -> bool:
        """It compares the two ends, so that it does not repeat the builders' arithmetic."""
        calendars = self._calendars
        before, after, lag, from_finish, to_finish, calendar, may_idle, is_maximum = self._links
        closes = (lag > 0) | (to_finish > 0) | (is_maximum > 0)
        own = calendars.before_each(calendar, np.where(from_finish, finishes[before], starts[before])) + lag
        ready = calendars.at_each(calendar, own - closes) + closes
        reached = np.where(to_finish, finishes[after], starts[after])
        idles = (may_idle & to_finish > 0) & (self.duration[after] > 0)
        is_kept = ready <= self._next_work(np.where(idles, self.calendar[after], ALWAYS), reached)
        return bool(np.logical_or.reduceat(is_kept, self._groups).all())

    def _keeps_availability(self, loads: Loads) -> bool:
        limited = [(index, r.available) for index, r in enumerate(self.problem.resources) if r.available]
        if not limited:
            return True
        resource, time, level = levels_of(loads)
        for index, limits in limited:
            first, last = np.searchsorted(resource, (index, index + 1))
            if first == last:
                continue
            # In own time, a limit that lies wholly in a break covers nothing.
            calendar = ALWAYS if self.parts.is_mixed[index] else self.parts.calendar[self.parts.begin[index]]
            edges = self._calendars.before_each(calendar, time[first:last])
            held = np.where(np.diff(edges) > 0, level[first : last - 1], 0)
            for *times, amount in limits:
                begin, end = (self._calendars.before(int(calendar), edge) for edge in times)
                steps = slice(max(0, np.searchsorted(edges, begin, "right") - 1), np.searchsorted(edges, end))
                if begin < end and held[steps].max(initial=0) > amount:
                    return False
        return True
