"""The GA's individuals, each an activity list, a capacity list and any modes, and their fitness."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.kernels.jit import lean_kernel
from lowpeak.solver.model.network import Floats, Ints, Network
from lowpeak.solver.searches.evolution.activity_lists import ActivityList
from lowpeak.solver.searches.evolution.decoder import Decoder, decode


class Population(NamedTuple):
    """Parents and their children, one to a row."""

    order: ActivityList
    capacities: Ints
    modes: Ints
    #: NaN marks a child that awaits decoding, and infinity a row that holds nobody.
    cost: Floats
    #: The rows of the parents, fittest first, and the rows left for children.
    parents: Ints
    children: Ints


def new_population(network: Network, size: int, has_modes: bool = False) -> Population:
    order = np.empty((2 * size, len(network.duration)), np.int32)
    capacities = np.empty((2 * size, len(network.unit)), np.int64)
    parents, children = np.arange(2 * size, dtype=np.int64).reshape(2, size)
    modes = np.empty((2 * size, len(network.duration) * has_modes), np.int64)
    return Population(order, capacities, modes, np.full(2 * size, np.inf), parents, children)


def select_survivors(population: Population) -> None:
    """The fitter half become the parents. A child wins a tie, which lets the search drift over a plateau."""
    rows = np.concatenate((population.children, population.parents))
    ranked = rows[np.argsort(population.cost[rows], kind="stable")]
    population.parents[:], population.children[:] = ranked.reshape(2, -1)


@lean_kernel
def evaluate(
    decoder: Decoder, population: Population, first: int, last: int, record: float
) -> tuple[int, int, float]:
    """Decodes the new ones of children `first` to `last` by the serial scheme.

    It pauses at a cost below `record`, whose schedule is then in the decoder. Returns the child to go on
    from, how many it decoded, and the record.
    """
    evaluations = 0
    for child in range(first, last):
        row = population.children[child]
        if not np.isnan(population.cost[row]):
            continue
        population.cost[row] = decode(
            decoder, population.order[row], population.capacities[row], population.modes[row]
        )
        evaluations += 1
        if population.cost[row] < record:
            return child + 1, evaluations, population.cost[row]
    return last, evaluations, record
