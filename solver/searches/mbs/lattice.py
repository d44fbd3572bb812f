"""The agents, and the torus that they live on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.kernels.jit import inner_kernel, lean_kernel
from lowpeak.solver.model.network import Floats, Ints
from lowpeak.solver.searches.evolution.activity_lists import ActivityList
from lowpeak.solver.searches.evolution.mode_genes import copy_modes
from lowpeak.solver.searches.mbs.decoder import MoveModes


class Lattice(NamedTuple):
    """One agent to a cell, row after row."""

    rows: int
    columns: int
    order: ActivityList
    move_modes: MoveModes
    modes: Ints
    #: The negative of the cost. NaN marks an agent that has changed and awaits decoding.
    energy: Floats
    late: NDArray[np.bool_]


def new_lattice(rows: int, columns: int, activities: int, has_modes: bool = False) -> Lattice:
    cells = rows * columns
    order, move_modes = np.empty((cells, activities), np.int32), np.empty((cells, activities), np.int8)
    modes = np.empty((cells, activities * has_modes), np.int64)
    return Lattice(rows, columns, order, move_modes, modes, np.empty(cells), np.zeros(cells, np.bool_))


@inner_kernel
def strongest_neighbour(lattice: Lattice, cell: int) -> int:
    row, column = cell // lattice.columns, cell % lattice.columns
    strongest = -1
    for down in range(-1, 2):
        for across in range(-1, 2):
            other = (row + down) % lattice.rows * lattice.columns + (column + across) % lattice.columns
            if (down or across) and (strongest < 0 or lattice.energy[other] > lattice.energy[strongest]):
                strongest = other
    return strongest


@lean_kernel
def copy_agent(source: Lattice, agent: int, target: Lattice, cell: int) -> None:
    for index in range(source.order.shape[1]):
        target.order[cell, index] = source.order[agent, index]
        target.move_modes[cell, index] = source.move_modes[agent, index]
    copy_modes(source.modes[agent], target.modes[cell])
    target.energy[cell] = source.energy[agent]
    target.late[cell] = source.late[agent]
