"""The window bound: the least, over finish times, of what the forced capacities and the lateness cost."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from lowpeak.solver.bounds.evident import least_capacities
from lowpeak.solver.bounds.uneven_windows import UnevenWindows
from lowpeak.solver.bounds.windows import window_capacities
from lowpeak.solver.bounds.work import least_work
from lowpeak.solver.builders.serial import longest_makespan
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.pricing import cost_of, outlay_of
from lowpeak.solver.model.problem import NEVER, Problem
from lowpeak.solver.searches.common.search import Search

MOST_FINISH_TIMES = 40
SHARE_OF_TIME = 0.05


class Floors:
    """The least capacities by makespan. What holds for one makespan holds for every shorter one."""

    def __init__(self, search: Search) -> None:
        self._search, self._network = search, search.network
        self._least = least_capacities(self._network)
        self._known: dict[int, Ints] = {}
        self._windows: Callable[[int], Ints] = partial(window_capacities, self._network)
        relaxed = search.timing.rules.problem
        self._outlay, self._work = (
            outlay_of(relaxed),
            least_work(search.modes) if search.modes else Counter[int](),
        )
        if search.problem.is_uneven:
            self._windows = cache(
                UnevenWindows(search.timing, self._network, search.relaxed_parts).capacities
            )
            self._longest = _longest_uneven_makespan(relaxed)
        elif search.modes is not None:
            self._longest = search.modes.longest_makespan
        else:
            self._longest = longest_makespan(self._network)

    def at(self, makespan: int) -> Ints:
        if makespan in self._known:
            return self._known[makespan]
        capacities = np.maximum(self._least, self._windows(makespan))
        for resource, work in self._work.items():
            needed = ceil_div(work, max(1, makespan) * int(self._network.unit[resource]))
            capacities[resource] = max(int(capacities[resource]), min(needed, NEVER))
        return capacities

    def table(self, horizon: int) -> Ints:
        """Row `m` is for a makespan of `m`, from what has been worked out so far."""
        table = np.tile(self.at(horizon), (horizon + 1, 1))
        for makespan, capacities in self._known.items():
            table[min(makespan, horizon)] = np.maximum(table[min(makespan, horizon)], capacities)
        return np.maximum.accumulate(table[::-1])[::-1]

    def horizon(self, cost: int | None) -> int:
        """If a schedule is cheaper than `cost`, then one that ends by this time is; with None, if any exists.

        The caller names the cost that its claim will be about, as another thread may lower the search's.
        """
        problem, horizon = self._search.problem, self._longest
        if problem.deadline is not None:
            horizon = min(horizon, problem.deadline)
        if cost is not None and problem.due is not None and problem.tardiness_cost:
            spare = cost - 1 - self._outlay - cost_of(problem, self._least, 0)
            horizon = min(
                horizon, problem.calendars.last_time_of(problem.due + spare // problem.tardiness_cost)
            )
        return max(horizon, self._network.critical_path)

    def raise_bound(self) -> None:
        """Splits the range of finish times whose bound is least, until that range is a single time."""
        search, cost = self._search, self._search.cost
        first, last = self._network.critical_path, self.horizon(cost)
        due = self._network.due if search.problem.tardiness_cost else last
        # Finishing before the due date saves nothing.
        pending, ranges = [(min(max(first, due), last), last)], list[tuple[int, int, int]]()
        ends = search.seconds + SHARE_OF_TIME * search.options.time_limit
        for _ in range(MOST_FINISH_TIMES):
            if search.finished:
                return
            for first, last in pending:
                capacities = self._known[last] = self.at(last)
                if (capacities <= self._network.limit).all():
                    heapq.heappush(
                        ranges, (cost_of(search.problem, capacities, first) + self._outlay, first, last)
                    )
            if not ranges:
                search.rule_out_below(cost)
                return
            bound, first, last = heapq.heappop(ranges)
            search.raise_bound(bound if cost is None else min(bound, cost))
            is_slow = not search.is_repeatable and search.seconds > ends
            if first == last or is_slow:
                return
            middle = math.isqrt(first * last)
            pending = [(first, middle), (middle + 1, last)]


def _longest_uneven_makespan(problem: Problem) -> int:
    """Once calendars repeat and dates have passed, a schedule need never wait a whole cycle for nothing."""
    calendars, activities = problem.calendars, problem.activities
    settled = max(problem.settled, *(activity.not_before for activity in activities), 0)
    lags = [0] * len(activities)
    for link in (*problem.links, *problem.max_lags):
        lags[link.predecessor] = max(lags[link.predecessor], calendars.longest_span(link.calendar, link.lag))
    spans = (
        calendars.longest_span(a.calendar, a.longest or a.duration) + calendars.cycle for a in activities
    )
    return settled + calendars.cycle + sum(spans) + sum(lags)
