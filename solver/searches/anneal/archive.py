"""The schedules that an annealer keeps. Two compete only if they have the same capacities and like starts.

A single chain that steps to other capacities arrives with an order made for the old ones, looks bad, and
steps back. Here each set of capacities keeps its own orders. Keeping those apart stops the best from filling
the archive with its copies, which would leave nothing to cross it with.
"""

import math
from typing import NamedTuple

import numpy as np

from lowpeak.solver.kernels.jit import inline_kernel
from lowpeak.solver.kernels.random import Random, uniform
from lowpeak.solver.model.network import Flags, Floats, Ints, Network

MOST_CELLS, MOST_NUMBERS = 400, 1 << 19
NO_CELL = -1


class Climate(NamedTuple):
    #: How much worse than its rival a trial may be, on average, and still replace it.
    temperature: float
    #: How far above the lowest cell, on average, the cells lie that trials start from.
    breadth: float
    #: The price of a period past a hard date.
    penalty: float
    #: How many cells are in use.
    cells: int
    #: Starts are alike if they differ by no more than this in all.
    spacing: float
    #: The parts of the trials that change the capacities, and that cross two lists.
    capacity_share: float
    crossover_share: float
    #: Of activities in one trial, besides one for every 200.
    most_shifts: int


class Archive(NamedTuple):
    """Each field is by cell."""

    #: By direction, the activities by start.
    orders: Ints
    #: By direction and place in that order, how much sooner it is than an even spread of the work would be.
    leads: Floats
    #: Justified left, and right.
    starts: Ints
    late_starts: Ints
    capacities: Ints
    digest: Ints
    #: Of the modes. Empty if there are none.
    rows: Ints
    #: Infinite in an empty cell.
    resource_cost: Floats
    makespan: Ints
    #: How far it misses the hard dates.
    overrun: Floats
    #: The running total of the cells' chances to be drawn.
    chances: Floats


def new_archive(activities: int, resources: int, has_modes: bool) -> Archive:
    cells = min(MOST_CELLS, max(8, MOST_NUMBERS // (activities + resources)))
    return Archive(
        orders=np.zeros((cells, 2, activities), np.int64),
        leads=np.zeros((cells, 2, activities + 1)),
        starts=np.zeros((cells, activities), np.int64),
        late_starts=np.zeros((cells, activities), np.int64),
        capacities=np.zeros((cells, resources), np.int64),
        digest=np.zeros(cells, np.int64),
        rows=np.zeros((cells, activities * has_modes), np.int64),
        resource_cost=np.full(cells, np.inf),
        makespan=np.zeros(cells, np.int64),
        overrun=np.zeros(cells),
        chances=np.zeros(cells),
    )


def is_filled(archive: Archive) -> Flags:
    return np.isfinite(archive.resource_cost)


@inline_kernel
def digest_of(capacities: Ints) -> int:
    digest = 0
    for capacity in capacities:
        digest = (digest + capacity) * 0x2545F4914F6CDD1D
    return digest


@inline_kernel
def lateness_cost(network: Network, makespan: float, overrun: float, penalty: float) -> float:
    """`penalty` prices a period past a hard date, and caps the price of one past the due date."""
    late = max(0.0, makespan - network.due)
    return min(penalty, network.tardiness_price) * late + penalty * max(0.0, overrun)


@inline_kernel
def weigh(network: Network, archive: Archive, energies: Floats, climate: Climate) -> int:
    """Sets each cell's energy, and its chance, which falls by e for each breadth. Returns the lowest cell."""
    leader, total = 0, 0.0
    for cell in range(climate.cells):
        lateness = lateness_cost(
            network, float(archive.makespan[cell]), archive.overrun[cell], climate.penalty
        )
        energies[cell] = archive.resource_cost[cell] + lateness
        if energies[cell] < energies[leader]:
            leader = cell
    for cell in range(climate.cells):
        if energies[cell] - energies[leader] < 8 * climate.breadth:
            total += math.exp((energies[leader] - energies[cell]) / climate.breadth)
        archive.chances[cell] = total
    return leader


@inline_kernel
def draw_cell(chances: Floats, cells: int, random: Random) -> int:
    target, first, last = uniform(random) * chances[cells - 1], 0, cells - 1
    while first < last:
        middle = (first + last) // 2
        if chances[middle] > target:
            last = middle
        else:
            first = middle + 1
    return first


@inline_kernel
def rival_energy(digests: Ints, energies: Floats, cells: int, parent: int, digest: int) -> float:
    """What a trial will probably have to beat: its parent, or the worst of its new capacities or of all."""
    if digests[parent] == digest:
        return float(energies[parent])
    worst = worst_alike = -1.0
    for cell in range(cells):
        worst = max(worst, energies[cell])
        if digests[cell] == digest:
            worst_alike = max(worst_alike, energies[cell])
    return worst if worst_alike < 0 else worst_alike


@inline_kernel
def make_room(
    archive: Archive, energies: Floats, climate: Climate, starts: Ints, digest: int, energy: float
) -> int:
    """The cell that a schedule takes: of one like it, or else the worst; `NO_CELL` if that one is better."""
    worst, taken = 0, NO_CELL
    for cell in range(climate.cells):
        if energies[cell] > energies[worst]:
            worst = cell
        if energies[cell] < energy and _is_alike(archive, cell, starts, digest, climate.spacing):
            return NO_CELL
    for cell in range(climate.cells):
        if energy <= energies[cell] < math.inf and _is_alike(archive, cell, starts, digest, climate.spacing):
            if taken == NO_CELL:
                taken = cell
            else:
                archive.resource_cost[cell] = energies[cell] = math.inf
    return worst if taken == NO_CELL and energy <= energies[worst] else taken


@inline_kernel
def _is_alike(archive: Archive, cell: int, starts: Ints, digest: int, spacing: float) -> bool:
    if archive.digest[cell] != digest:
        return False
    distance, theirs = 0, archive.starts[cell]
    for activity in range(len(starts)):
        distance += abs(starts[activity] - theirs[activity])
    return distance <= spacing
