"""Loads, the capacities that they need, and what those cost.

What takes a network is exact only for a plain problem. `recount.py` serves any.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints, Network, row_of_each
from lowpeak.solver.model.problem import Problem


class Loads(NamedTuple):
    """Amounts of resources, each held without a break from a begin to an end."""

    resource: Ints
    begin: Ints
    end: Ints
    amount: Ints


def levels_of(loads: Loads) -> tuple[Ints, Ints, Ints]:
    """By resource and then by time, each change: its resource, its time and the load after it."""
    resource, time = np.tile(loads.resource, 2), np.concatenate((loads.end, loads.begin))
    # The sort is stable, so at one moment ends come before begins. Each resource's changes sum to 0.
    by_time = np.lexsort((time, resource))
    return resource[by_time], time[by_time], np.cumsum(np.concatenate((-loads.amount, loads.amount))[by_time])


def capacities_for(loads: Loads, unit: Ints) -> Ints:
    resource, _, level = levels_of(loads)
    peak = np.zeros(len(unit), np.int64)
    np.maximum.at(peak, resource, level)
    return ceil_div(peak, unit)


def loads_of(network: Network, starts: Ints) -> Loads:
    users = network.users
    begin = starts[users.index]
    return Loads(row_of_each(users), begin, begin + network.duration[users.index], users.value)


def capacities_of(network: Network, starts: Ints) -> Ints:
    return capacities_for(loads_of(network, starts), network.unit)


def makespan_of(network: Network, starts: Ints) -> int:
    return int((starts + network.duration).max(initial=0))


def cost_of(problem: Problem, capacities: Iterable[int], makespan: int) -> int:
    lateness = 0 if problem.due is None else max(0, problem.calendars.periods(makespan) - problem.due)
    return problem.tardiness_cost * lateness + sum(
        resource.unit_cost * max(0, int(capacity) - resource.owned)
        for resource, capacity in zip(problem.resources, capacities, strict=True)
    )


def used_up(problem: Problem) -> Ints:
    """By resource, the whole units that the activities use up in their own modes."""
    totals = [0] * len(problem.resources)
    for activity in problem.activities:
        for resource, amount in activity.uses.items():
            totals[resource] += amount
    return ceil_div(np.array(totals, np.int64), np.array([r.unit for r in problem.resources], np.int64))


def outlay_of(problem: Problem) -> int:
    """What the activities cost in their own modes, wherever they stand."""
    return cost_of(problem, used_up(problem), 0) + sum(activity.cost for activity in problem.activities)
