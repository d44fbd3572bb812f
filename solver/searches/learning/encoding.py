"""Whether a learner can hold a problem, and how much of its horizon."""

from bisect import bisect_left
from functools import cached_property

import numpy as np

from lowpeak.solver.kernels.vectors import GREATEST_LOAD, LANES
from lowpeak.solver.model.problem import OVERHANG, Problem
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.learning.pushes import Ties
from lowpeak.solver.searches.learning.state import (
    CALENDAR_SPACE,
    LOAD_SPACE,
    MOST_ENTRIES,
    MOST_SLOTS,
    MOST_VARIABLES,
    NO_BUDGET,
    TABLE_SPACE,
    TOP,
)
from lowpeak.solver.searches.learning.tasks import Tasks

GREATEST_VALUE = TOP - 1
#: How many horizons are considered where the one that is wanted is too long.
SHORTER_HORIZONS = 16


def may_hold(problem: Problem) -> bool:
    """What can be told at a glance."""
    return (
        len(problem.activities) < MOST_VARIABLES
        and not problem.is_modal
        and not any(part.duration == OVERHANG for a in problem.activities for part in a.parts)
    )


class Encoding:
    """What all the learners of one search share."""

    def __init__(self, search: Search) -> None:
        self.problem, self._timing, self.network = search.problem, search.timing, search.network

    @cached_property
    def tasks(self) -> Tasks:
        return Tasks(self._timing, self.network)

    @cached_property
    def ties(self) -> Ties:
        return Ties(self.tasks)

    @cached_property
    def can_hold(self) -> bool:
        problem, network = self.problem, self.network
        limits = np.minimum(network.limit, TOP).tolist()
        dearest = sum(r.unit_cost * (limit + 1) for r, limit in zip(problem.resources, limits, strict=True))
        return bool(
            may_hold(problem)
            and dearest + TOP * problem.tardiness_cost < NO_BUDGET
            and (network.earliest <= network.latest).all()
            and 0 < len(self.tasks.users.index) <= MOST_ENTRIES
            and len(self.tasks) + 1 + len(self.tasks.unit) <= MOST_VARIABLES
            and max(self.ties.link_count, sum(map(len, problem.alternatives))) <= MOST_ENTRIES
            and self._fits(network.critical_path)
        )

    def longest_horizon(self, wanted: int) -> int:
        """As much of that horizon as a learner has room for, if it can hold the problem at all."""
        if self._fits(wanted):
            return wanted
        spaced = np.geomspace(self.network.critical_path, min(wanted, GREATEST_VALUE), SHORTER_HORIZONS)
        horizons: list[int] = spaced.round().astype(int).tolist()
        return horizons[bisect_left(horizons, True, key=lambda horizon: not self._fits(horizon)) - 1]

    def _fits(self, horizon: int) -> bool:
        tasks, row = self.tasks, row_length(horizon)
        if (
            horizon > GREATEST_VALUE
            or len(tasks.unit) * row > LOAD_SPACE
            or len(tasks.calendars) * row > CALENDAR_SPACE
            or self.ties.table_space(horizon) > TABLE_SPACE
        ):
            return False
        most, windows = tasks.greatest_capacities(horizon), tasks.windows(horizon)
        twins = slice(len(self.network.unit), None)
        most[twins] = np.maximum(most[twins], self.network.limit[tasks.twinned])
        values = np.r_[windows.latest - windows.earliest, horizon, most] + 1
        # A load is booked before it is tested, so all that could ever overlap must fit its field.
        loads_fit = most.max() < GREATEST_VALUE and ((most + 1) * tasks.unit).max() <= GREATEST_LOAD
        return bool(loads_fit and 2 * values.sum() <= MOST_SLOTS)


def row_length(horizon: int) -> int:
    """Of a resource's load or a calendar's ticks, with room for a vector past the end."""
    return (horizon // LANES + 3) * LANES
