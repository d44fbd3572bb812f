"""The schedules that an annealer keeps: one for each set of capacities that it has met.

A single chain that steps to other capacities arrives with an order made for the old ones, looks bad, and
steps back. Here each set keeps its own order and goes on improving it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.kernels.jit import inline_kernel, lean_kernel
from solver.kernels.random import Random, uniform
from solver.model.network import Floats, Ints, Network

MOST_CELLS, MOST_NUMBERS = 512, 1 << 20


class Archive(NamedTuple):
    """A hash table of cells. Two sets of capacities with the same cell compete for it."""

    #: By cell and direction, the activities by start.
    orders: Ints
    #: By cell and activity, whether it starts at the same time justified left or right.
    is_critical: NDArray[np.bool_]
    capacities: Ints
    #: Infinite in an empty cell.
    resource_cost: Floats
    makespan: Ints
    #: How far it misses the hard dates.
    overrun: Floats
    #: The running total of the cells' chances to be drawn.
    chances: Floats


def new_archive(activities: int, resources: int) -> Archive:
    cells = min(MOST_CELLS, max(8, MOST_NUMBERS // (activities + resources)))
    return Archive(
        orders=np.zeros((cells, 2, activities), np.int64),
        is_critical=np.zeros((cells, activities), np.bool_),
        capacities=np.zeros((cells, resources), np.int64),
        resource_cost=np.full(cells, np.inf),
        makespan=np.zeros(cells, np.int64),
        overrun=np.zeros(cells),
        chances=np.zeros(cells),
    )


@inline_kernel
def cell_for(archive: Archive, capacities: Ints) -> int:
    digest = 0
    for capacity in capacities:
        digest = (digest + capacity) * 0x2545F4914F6CDD1D
    return (digest >> 40 & 0xFFFFFF) * len(archive.chances) >> 24


@inline_kernel
def lateness_cost(network: Network, makespan: float, overrun: float, penalty: float) -> float:
    """`penalty` prices a period past a hard date, and caps the price of one past the due date."""
    late = max(0.0, makespan - network.due)
    return min(penalty, network.tardiness_price) * late + penalty * max(0.0, overrun)


@inline_kernel
def energy(network: Network, archive: Archive, cell: int, penalty: float) -> float:
    lateness = lateness_cost(network, float(archive.makespan[cell]), archive.overrun[cell], penalty)
    return float(archive.resource_cost[cell] + lateness)


@lean_kernel
def weigh(network: Network, archive: Archive, penalty: float, breadth: float) -> int:
    """Sets each cell's chance, which falls by e for each `breadth` of energy. Returns the lowest cell."""
    leader, chances = 0, archive.chances
    for cell in range(len(chances)):
        chances[cell] = energy(network, archive, cell, penalty)
        if chances[cell] < chances[leader]:
            leader = cell
    lowest, total = chances[leader], 0.0
    for cell in range(len(chances)):
        if chances[cell] - lowest < 8 * breadth:
            total += math.exp((lowest - chances[cell]) / breadth)
        chances[cell] = total
    return leader


@inline_kernel
def draw_cell(archive: Archive, random: Random) -> int:
    target, first, last = uniform(random) * archive.chances[-1], 0, len(archive.chances) - 1
    while first < last:
        middle = (first + last) // 2
        if archive.chances[middle] > target:
            last = middle
        else:
            first = middle + 1
    return first
