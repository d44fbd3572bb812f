"""Finds good capacities in few trials, for an annealer to go on from."""

from collections.abc import Callable, Iterator

import numpy as np

from lowpeak.solver.model.network import Floats, Ints, Network
from lowpeak.solver.searches.anneal.chain import Chain

BISECTIONS = 7
DESCENTS = 2
#: A capacity is lowered by this part of it at a time.
STEP = 0.04

#: Builds a list under some capacities, leaves the schedule in the chain's trial, and gives its energy.
Try = Callable[[Ints, Ints], float]


def bisect(chain: Chain, attempt: Try, order: Ints, low: Floats, high: Floats, date: int) -> Iterator[int]:
    """Between two sets of capacities, for the least that end by the date. Yields after each trial."""
    share = 0.25
    for step in range(BISECTIONS):
        attempt(order, np.ceil(low + share * (high - low)).astype(np.int64))
        share += (1 if chain.profile.extent["makespan"] > date else -1) * 0.125 / 2**step
        yield 1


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
