"""The exact cost of a schedule, and whether it keeps the hard rules."""

from collections.abc import Iterable

import numpy as np

from solver.model.network import Ints, Network, row_of_each
from solver.model.problem import Problem


def capacities_of(network: Network, starts: Ints) -> Ints:
    users = network.users
    resource = np.tile(row_of_each(users), 2)
    time = np.concatenate((starts[users.index] + network.duration[users.index], starts[users.index]))
    change = np.concatenate((-users.value, users.value))
    # The sort is stable, so at one moment finishes come before starts. Each resource's changes sum to 0.
    by_time = np.lexsort((time, resource))
    peak = np.zeros(len(network.unit), np.int64)
    np.maximum.at(peak, resource[by_time], np.cumsum(change[by_time]))
    return -(-peak // network.unit)


def makespan_of(network: Network, starts: Ints) -> int:
    return int((starts + network.duration).max(initial=0))


def cost_of(problem: Problem, capacities: Iterable[int], makespan: int) -> int:
    lateness = 0 if problem.due is None else max(0, makespan - problem.due)
    return problem.tardiness_cost * lateness + sum(
        resource.unit_cost * max(0, int(capacity) - resource.owned)
        for resource, capacity in zip(problem.resources, capacities, strict=True)
    )


def cost_if_valid(problem: Problem, relaxed: Network, starts: Ints) -> int | None:
    links = relaxed.successors
    capacities = capacities_of(relaxed, starts)
    valid = (
        (relaxed.earliest <= starts).all()
        and (starts <= relaxed.latest).all()
        and (starts[row_of_each(links)] + links.value <= starts[links.index]).all()
        and (capacities <= relaxed.limit).all()
        and all(
            any(starts[predecessor] + gap <= starts[successor] for predecessor, successor, gap in group)
            for group in problem.alternatives
        )
    )
    return cost_of(problem, capacities, makespan_of(relaxed, starts)) if valid else None
