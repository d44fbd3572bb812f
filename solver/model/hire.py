"""The exact cost of the units that are paid for their stay."""

import numpy as np

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints
from lowpeak.solver.model.pricing import Loads, levels_of
from lowpeak.solver.model.problem import Problem, Resource


def stay_costs(problem: Problem, loads: Loads) -> dict[int, int]:
    """By hired resource. Each unit's first arrival is in its `unit_cost`."""
    resource, time, level = levels_of(loads)
    edges, costs = np.searchsorted(resource, np.arange(len(problem.resources) + 1)), {}
    for index, priced in enumerate(problem.resources):
        if priced.period_cost:
            changes = slice(edges[index], edges[index + 1])
            own = problem.calendars.before_each(priced.calendar, time[changes])
            needed = np.maximum(0, ceil_div(level[changes], priced.unit) - priced.owned)
            costs[index] = _stay_cost(priced, own, needed, problem.calendars.period)
    return costs


def _stay_cost(resource: Resource, own: Ints, needed: Ints, period: int) -> int:
    if resource.return_cost is None:
        return _periods_on_site(own, needed, period) * resource.period_cost
    rise = np.diff(needed, prepend=0)
    #: Units that are not needed now, and since which period. The lowest are last.
    idle: list[tuple[int, int]] = []
    periods = gaps = 0
    for time, change in zip(own[rise != 0].tolist(), rise[rise != 0].tolist(), strict=True):
        now = time // period if change > 0 else ceil_div(time, period)
        periods -= change * now
        if change < 0:
            idle.append((-change, now))
        while change > 0 and idle:
            units, since = idle.pop()
            gaps += min(units, change) * min((now - since) * resource.period_cost, resource.return_cost)
            if units > change:
                idle.append((units - change, since))
            change -= units
    return periods * resource.period_cost + gaps


def _periods_on_site(own: Ints, needed: Ints, period: int) -> int:
    """Of units that stay from the first time that they are needed to the last."""
    on_site = np.minimum(np.maximum.accumulate(needed), np.maximum.accumulate(needed[::-1])[::-1])
    rise = np.diff(on_site, prepend=0)
    now = np.where(rise > 0, own // period, ceil_div(own, period))
    return -sum(map(int.__mul__, rise[rise != 0].tolist(), now[rise != 0].tolist()))
