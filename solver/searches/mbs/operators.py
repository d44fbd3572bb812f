"""The operators for agents (section 5.2).

Each reads the `old` lattice and writes cells `first` to `last` of the `new` one, so that all agents act at
once and none gains by its place in the sweep.
"""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.modal.table import ModeTable, new_mode_table
from lowpeak.solver.kernels.jit import inner_kernel, lean_kernel
from lowpeak.solver.kernels.random import Random, below, uniform
from lowpeak.solver.model.network import Ints, Network, Rows
from lowpeak.solver.searches.evolution.activity_lists import cross_lists, draw_list, mutate_list
from lowpeak.solver.searches.evolution.mode_genes import bring_modes, draw_modes, mutate_modes
from lowpeak.solver.searches.mbs.decoder import MoveModes
from lowpeak.solver.searches.mbs.lattice import Lattice, copy_agent, strongest_neighbour


class Breeder(NamedTuple):
    network: Network
    random: Random
    allowed_move_modes: Ints
    directed_mutation: bool
    #: One number for each activity.
    scratch: Ints
    modes: ModeTable = new_mode_table(None)


@lean_kernel
def initialisation(breeder: Breeder, old: Lattice, new: Lattice, first: int, last: int, _: float) -> None:
    for cell in range(first, last):
        draw_list(breeder.network, breeder.random, new.order[cell], breeder.scratch)
        for activity in range(new.move_modes.shape[1]):
            new.move_modes[cell, activity] = _random_move_mode(breeder)
        draw_modes(breeder.modes, breeder.random, new.modes[cell])
        new.energy[cell] = np.nan


@lean_kernel
def competition(breeder: Breeder, old: Lattice, new: Lattice, first: int, last: int, chance: float) -> None:
    """An agent survives only if it has more energy than its strongest neighbour."""
    for cell in range(first, last):
        rival = strongest_neighbour(old, cell)
        loses = uniform(breeder.random) < chance and old.energy[cell] <= old.energy[rival]
        copy_agent(old, rival if loses else cell, new, cell)


@lean_kernel
def crossover(breeder: Breeder, old: Lattice, new: Lattice, first: int, last: int, chance: float) -> None:
    """An agent gives way to its child by its strongest neighbour. An activity brings its genes along."""
    for cell in range(first, last):
        copy_agent(old, cell, new, cell)
        if uniform(breeder.random) < chance:
            mate, child = strongest_neighbour(old, cell), new.order[cell]
            begin, end = cross_lists(breeder.random, old.order[cell], old.order[mate], child, breeder.scratch)
            for place in range(begin, end):
                new.move_modes[cell, child[place]] = old.move_modes[mate, child[place]]
            bring_modes(child[begin:end], old.modes[mate], new.modes[cell])
            new.energy[cell] = np.nan


@lean_kernel
def mutation(breeder: Breeder, old: Lattice, new: Lattice, first: int, last: int, chance: float) -> None:
    for cell in range(first, last):
        copy_agent(old, cell, new, cell)
        if uniform(breeder.random) < chance:
            mutate_list(breeder.network, breeder.random, new.order[cell], breeder.scratch)
            _mutate_move_modes(breeder, new.move_modes[cell], new.late[cell])
            mutate_modes(breeder.modes, breeder.random, new.modes[cell])
            new.energy[cell] = np.nan


@inner_kernel
def _mutate_move_modes(breeder: Breeder, modes: MoveModes, late: bool) -> None:
    """Algorithm 2: around a random activity, stack blocks if the project is late, and spread them if not."""
    activity = below(breeder.random, len(modes))
    _set_move_modes(breeder, modes, breeder.network.predecessors, activity, 0 if late else 3)
    _set_move_modes(breeder, modes, breeder.network.successors, activity, 2 if late else 3)


@inner_kernel
def _set_move_modes(breeder: Breeder, modes: MoveModes, links: Rows, activity: int, mode: int) -> None:
    directed = False
    for allowed in breeder.allowed_move_modes:
        directed |= breeder.directed_mutation and allowed == mode
    for link in range(links.begin[activity], links.begin[activity + 1]):
        modes[links.index[link]] = mode if directed else _random_move_mode(breeder)


@inner_kernel
def _random_move_mode(breeder: Breeder) -> int:
    return int(breeder.allowed_move_modes[below(breeder.random, len(breeder.allowed_move_modes))])
