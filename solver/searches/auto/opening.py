"""Finds good capacities in few trials, for an annealer to go on from."""

from collections.abc import Callable, Iterator

import numpy as np

from lowpeak.solver.model.network import Floats, Ints, Network, row_of_each
from lowpeak.solver.model.pricing import levels_of, loads_of
from lowpeak.solver.searches.anneal.chain import Chain

BISECTIONS = 7
#: With more capacities than this to choose, random steps take too long to meet each one.
FEW_RESOURCES = 8
MOST_ASCENTS, DESCENTS = 60, 2
#: An ascent raises each resource that has this part of the greatest blame, and a step is this part of it.
BLAMED, STEP = 0.8, 0.04

#: Builds a list under some capacities, leaves the schedule in the chain's trial, and gives its energy.
Try = Callable[[Ints, Ints], float]


def bisect(chain: Chain, attempt: Try, order: Ints, low: Floats, high: Floats, date: int) -> Iterator[int]:
    """Between two sets of capacities, for the least that end by the date. Yields after each trial."""
    share = 0.25
    for step in range(BISECTIONS):
        attempt(order, np.ceil(low + share * (high - low)).astype(np.int64))
        share += (1 if chain.profile.extent["makespan"] > date else -1) * 0.125 / 2**step
        yield 1


def ascend(network: Network, chain: Chain, attempt: Try, order: Ints, latest: Ints) -> Iterator[int]:
    """From the least capacities, raises those that late work waits for, until none is late."""
    capacities = chain.ranges.least.copy()
    for _ in range(MOST_ASCENTS):
        attempt(order, capacities)
        blame = np.where(capacities < chain.ranges.most, _blame(network, chain, capacities, latest), 0)
        yield 1
        if not blame.any():
            return
        worth = blame / np.maximum(network.price, 1)
        raised = np.minimum(capacities + steps_of(capacities), chain.ranges.most)
        capacities = np.where(worth >= BLAMED * worth.max(), raised, capacities)


def descend(network: Network, chain: Chain, attempt: Try, cell: int) -> Iterator[int]:
    """From a kept schedule, lowers each capacity for as long as that pays, the dearest first."""
    order, capacities = chain.archive.orders[cell, 0].copy(), chain.archive.capacities[cell].copy()
    energy = chain.energies[cell]
    for resource in np.tile(np.argsort(-network.price, kind="stable"), DESCENTS):
        while capacities[resource] > chain.ranges.least[resource]:
            lowered = capacities.copy()
            lowered[resource] -= steps_of(capacities)[resource]
            reached = attempt(order, lowered)
            if reached >= energy:
                # A second justification often makes up what the first did not.
                retry = chain.trial.order.copy()
                yield 1
                reached = attempt(retry, lowered)
            if is_lower := reached < energy:
                order, capacities, energy = chain.trial.order.copy(), chain.trial.capacities.copy(), reached
            yield 1
            if not is_lower:
                break


def steps_of(capacities: Ints) -> Ints:
    return np.maximum(1, (STEP * capacities).astype(np.int64))


def _blame(network: Network, chain: Chain, capacities: Ints, latest: Ints) -> Floats:
    """By resource, how long it has kept those activities waiting whose float is less than the lateness."""
    starts, links, users = chain.trial.starts, network.predecessors, network.users
    ready = network.earliest.copy()
    np.maximum.at(ready, row_of_each(links), starts[links.index] + links.value)
    lateness = (starts - latest).max()
    is_urgent = (lateness > 0) & (chain.trial.late_starts - starts < lateness)
    waited = np.where(is_urgent, np.maximum(0, starts - ready), 0)
    # What stopped an activity is full in the period before its start.
    resource, begin, end, _ = loads = loads_of(network, starts)
    changed, time, level = levels_of(loads)
    span = float(end.max(initial=0) + 2)
    before = level[np.searchsorted(changed * span + time, resource * span + begin - 1, "right") - 1]
    is_full = before + users.value > (capacities * network.unit)[resource]
    return np.bincount(resource, np.where(is_full, waited[users.index], 0), len(capacities)).astype(float)
