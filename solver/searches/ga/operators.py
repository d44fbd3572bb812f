"""The GA's operators. Each writes children `first` to `last`, child `i` from parent `i`."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.bounds.evident import least_capacities
from lowpeak.solver.builders.modal.table import ModeTable, new_mode_table
from lowpeak.solver.kernels.jit import inner_kernel, lean_kernel
from lowpeak.solver.kernels.random import Random, below, uniform
from lowpeak.solver.model.arithmetic import ceil_div
from lowpeak.solver.model.network import Ints, Network
from lowpeak.solver.model.pricing import capacities_of
from lowpeak.solver.searches.evolution.activity_lists import cross_lists, draw_list, mutate_list
from lowpeak.solver.searches.evolution.mode_genes import bring_modes, copy_modes, draw_modes, mutate_modes
from lowpeak.solver.searches.ga.population import Population

#: A mutation moves a capacity by at most one part in this many of its first range, or by 1.
STEPS_IN_RANGE = 10


class Breeder(NamedTuple):
    network: Network
    random: Random
    #: The bounds of the first capacities. Mutation may go above the upper one, as the optimum can.
    lower: Ints
    upper: Ints
    #: One number for each activity.
    scratch: Ints
    modes: ModeTable


def new_breeder(network: Network, random: Random, modes: ModeTable | None = None) -> Breeder:
    lower = np.maximum(least_capacities(network), np.minimum(network.owned, network.limit))
    upper = np.maximum(lower, np.minimum(capacities_of(network, network.earliest), network.limit))
    modes = modes or new_mode_table(None)
    # The network has the least demands, so the greatest may not fit its peaks.
    np.maximum.at(upper, modes.needs.index, ceil_div(modes.needs.value, network.unit[modes.needs.index]))
    return Breeder(network, random, lower, upper, np.empty(len(network.duration), np.int64), modes)


@lean_kernel
def initialisation(breeder: Breeder, population: Population, first: int, last: int, _: float) -> None:
    for row in population.children[first:last]:
        draw_list(breeder.network, breeder.random, population.order[row], breeder.scratch)
        for resource in range(len(breeder.lower)):
            lower, upper = breeder.lower[resource], breeder.upper[resource]
            population.capacities[row, resource] = lower + below(breeder.random, upper - lower + 1)
        draw_modes(breeder.modes, breeder.random, population.modes[row])
        population.cost[row] = np.nan


@lean_kernel
def crossover(breeder: Breeder, population: Population, first: int, last: int, chance: float) -> None:
    """Two-point on the activity lists and uniform on the capacities, with a mate from a tournament of two."""
    random, order, parents = breeder.random, population.order, population.parents
    for index in range(first, last):
        child, mother = population.children[index], parents[index]
        population.cost[child] = np.inf
        if uniform(random) < chance:
            father = parents[min(below(random, len(parents)), below(random, len(parents)))]
            begin, end = cross_lists(random, order[mother], order[father], order[child], breeder.scratch)
            copy_modes(population.modes[mother], population.modes[child])
            bring_modes(order[child, begin:end], population.modes[father], population.modes[child])
            for resource in range(len(breeder.lower)):
                donor = mother if uniform(random) < 0.5 else father
                population.capacities[child, resource] = population.capacities[donor, resource]
            population.cost[child] = np.nan


@lean_kernel
def mutation(breeder: Breeder, population: Population, first: int, last: int, chance: float) -> None:
    """Moves one activity, and changes one capacity and one mode."""
    order, capacities = population.order, population.capacities
    for index in range(first, last):
        child, parent = population.children[index], population.parents[index]
        population.cost[child] = np.inf
        if uniform(breeder.random) < chance:
            for place in range(order.shape[1]):
                order[child, place] = order[parent, place]
            for resource in range(capacities.shape[1]):
                capacities[child, resource] = capacities[parent, resource]
            mutate_list(breeder.network, breeder.random, order[child], breeder.scratch)
            copy_modes(population.modes[parent], population.modes[child])
            mutate_modes(breeder.modes, breeder.random, population.modes[child])
            if capacities.shape[1]:
                _change_one_capacity(breeder, capacities[child])
            population.cost[child] = np.nan


@inner_kernel
def _change_one_capacity(breeder: Breeder, capacities: Ints) -> None:
    resource = below(breeder.random, len(capacities))
    lower, limit = breeder.lower[resource], breeder.network.limit[resource]
    step = 1 + below(breeder.random, (breeder.upper[resource] - lower) // STEPS_IN_RANGE)
    changed = capacities[resource] + (step if uniform(breeder.random) < 0.5 else -step)
    capacities[resource] = max(lower, min(changed, limit))
