"""A problem as the learner sees it: tasks that hold their demands from start to finish.

Each activity is a task, and so is each part, tied to its activity by two links. A resource with limits of
availability gets a twin of fixed capacity, of which a task for each limit holds what is not to be had.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.network import Ints, Network, ints, row_of_each, rows_of_amounts, sparse_rows
from lowpeak.solver.model.pricing import Loads, capacities_for
from lowpeak.solver.model.problem import Activity, Link, Problem
from lowpeak.solver.model.timing import Timing


class Windows(NamedTuple):
    """By task, in its own time."""

    earliest: Ints
    latest: Ints
    duration: Ints


class Tasks:
    """The activities come first, then the parts, then the limits. The twins follow the resources."""

    def __init__(self, timing: Timing, network: Network) -> None:
        problem, self._timing, self._network = timing.rules.problem, timing, network
        self._is_uneven, self.calendars = problem.is_uneven, problem.calendars
        parts = [(index, part) for index, a in enumerate(problem.activities) for part in a.parts]
        self._owner, self._offset = ints(index for index, _ in parts), ints(part.offset for _, part in parts)
        #: The same schedules, with each part as an activity.
        self.problem = _with_parts_apart(problem)
        self.twinned = ints(index for index, resource in enumerate(problem.resources) if resource.available)
        twins = {index: len(problem.resources) + place for place, index in enumerate(self.twinned.tolist())}
        amounts = [a.demands if a.duration else {} for a in self.problem.activities]
        if twins:
            amounts = [{**each, **{twins[r]: each[r] for r in each if r in twins}} for each in amounts]
        room = (network.limit * network.unit).tolist()
        limits = [
            (r, limit) for r in twins for limit in problem.resources[r].available if limit.amount < room[r]
        ]
        amounts += [{twins[r]: room[r] - limit.amount} for r, limit in limits]
        self._limit_times = ints(time for _, limit in limits for time in limit[:2]).reshape(-1, 2).T
        self._duration = ints(a.duration for a in self.problem.activities)
        self.calendar = ints([*(a.calendar for a in self.problem.activities), *[0] * len(limits)])
        self.unit = np.append(network.unit, network.unit[self.twinned])
        self.demands = demands = rows_of_amounts(amounts)
        self.users = sparse_rows(len(self.unit), demands.index, row_of_each(demands), demands.value)
        self._windows: dict[int, Windows] = {}

    def __len__(self) -> int:
        return len(self.calendar)

    def own_starts(self, starts: Ints) -> Ints:
        """Of the activities and their parts."""
        owners = np.append(starts, starts[self._owner])
        own = self.calendars.before_each(self.calendar[: len(owners)], owners)
        return own + np.append(np.zeros_like(starts), self._offset)

    def starts_from(self, own: Ints) -> Ints:
        """Of the activities."""
        count = len(self._network.duration)
        return self.calendars.at_each(self.calendar[:count], own[:count])

    def windows(self, horizon: int) -> Windows:
        if horizon not in self._windows:
            network = self._network
            if self._is_uneven:
                latest = ints(self._timing.latest_for(horizon))
            else:
                latest = np.minimum(network.latest, horizon - network.tail)
            begin, end = self._limit_times.clip(0, horizon)
            self._windows[horizon] = Windows(
                np.append(self.own_starts(network.earliest), begin),
                np.append(self.own_starts(latest), begin),
                np.append(self._duration, end - begin),
            )
        return self._windows[horizon]

    def greatest_capacities(self, horizon: int) -> Ints:
        """What each resource would need if every task ran throughout its window."""
        (earliest, latest, duration), users = self.windows(horizon), self.users
        begin = self.calendars.at_each(self.calendar, earliest)
        end = np.maximum(begin, self.calendars.end_each(self.calendar, latest + duration))
        anywhere = Loads(row_of_each(users), begin[users.index], end[users.index], users.value)
        return capacities_for(anywhere, self.unit)


def _with_parts_apart(problem: Problem) -> Problem:
    apart: list[Activity] = []
    links: list[Link] = []
    for index, activity in enumerate(problem.activities):
        for part in activity.parts:
            task = len(problem.activities) + len(apart)
            apart.append(Activity("", part.duration, {part.resource: part.amount}, calendar=part.calendar))
            links.append(Link(index, task, part.offset, calendar=part.calendar))
            links.append(Link(task, index, -part.offset, calendar=part.calendar))
    # They close cycles, as maximum lags do.
    return replace(problem, activities=(*problem.activities, *apart), max_lags=(*problem.max_lags, *links))
