"""Gives the blocks the sizes of an agent's modes."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.anchors import LOOSE
from lowpeak.solver.builders.choice import Builder
from lowpeak.solver.builders.uneven.links import plain_gap
from lowpeak.solver.kernels.jit import inner_kernel
from lowpeak.solver.model.network import Ints, Network, Rows
from lowpeak.solver.searches.mbs.decoder import Floorplan, new_floorplan


class Shapes(NamedTuple):
    #: By row of the mode table.
    widths: Ints
    heights: Ints
    #: By activity: its row of `Network.demands`.
    rows: Ints


def new_shapes(builder: Builder) -> Shapes:
    plan = new_floorplan(builder.rows)
    return Shapes(plan.x.size, plan.y.size, np.arange(len(builder.network.duration), dtype=np.int64))


@inner_kernel
def reshape(shapes: Shapes, network: Network, plan: Floorplan, coded: Rows, gene: Ints) -> None:
    """Sets the floorplan's sizes, and the network's gaps from those coded links."""
    if not len(gene):
        return
    for activity, row in enumerate(gene):
        shapes.rows[activity] = row
        plan.x.size[activity], plan.y.size[activity] = shapes.widths[row], shapes.heights[row]
    for activity in range(len(gene)):
        for link in range(coded.begin[activity], coded.begin[activity + 1]):
            gap = plain_gap(coded.value[link], plan.x.size[coded.index[link]], plan.x.size[activity])
            network.predecessors.value[link] = LOOSE if coded.value[link] == LOOSE else gap
