"""The energy of an agent: equation 11 on its decoded schedule, negated."""

from typing import NamedTuple

import numpy as np

from solver.kernels.jit import lean_kernel
from solver.model.network import Ints, Network
from solver.searches.evolution.fitness import fitness, penalty_price
from solver.searches.mbs.decoder import Floorplan, new_floorplan, place_blocks
from solver.searches.mbs.lattice import Lattice


class Judge(NamedTuple):
    network: Network
    plan: Floorplan
    #: By resource, in units of demand.
    usage: Ints
    peak: Ints
    penalty: float


def new_judge(network: Network) -> Judge:
    usage, peak = np.zeros((2, len(network.unit)), np.int64)
    return Judge(network, new_floorplan(network), usage, peak, penalty_price(network))


@lean_kernel
def evaluate(
    judge: Judge, lattice: Lattice, cell: int, last: int, place: int, blocks: int, record: float
) -> tuple[int, int, int, float]:
    """Decodes the changed agents from `cell` up to `last`, going on from `place` in the first one's list.

    It pauses after `blocks` blocks, or at an energy above `record`, whose schedule is then in the floorplan.
    Returns the cell and place to go on from, how many agents it finished, and the record.
    """
    activities = lattice.order.shape[1]
    evaluations = 0
    while cell < last and blocks > 0:
        if np.isnan(lattice.energy[cell]):
            end = min(activities, place + blocks)
            place_blocks(judge.network, judge.plan, lattice.order[cell], lattice.modes[cell], place, end)
            if end < activities:
                return cell, end, evaluations, record
            blocks -= end - place
            place = 0
            _count_peaks(judge)
            cost, lattice.late[cell] = fitness(judge.network, judge.plan.x.low, judge.peak, judge.penalty)
            lattice.energy[cell] = -cost
            evaluations += 1
            if -cost > record:
                return cell + 1, place, evaluations, -cost
        cell += 1
    return cell, place, evaluations, record


@lean_kernel
def _count_peaks(judge: Judge) -> None:
    """Sweeps over starts and finishes, so that the work does not follow the horizon."""
    plan, demands, usage, peak = judge.plan, judge.network.demands, judge.usage, judge.peak
    for resource in range(len(peak)):
        usage[resource] = peak[resource] = 0
    finished = 0
    for rank in range(plan.placed[0]):
        block = plan.by_start[rank]
        while plan.x.high[plan.x.by_high[finished]] <= plan.x.low[block]:
            ended = plan.x.by_high[finished]
            for entry in range(demands.begin[ended], demands.begin[ended + 1]):
                usage[demands.index[entry]] -= demands.value[entry]
            finished += 1
        for entry in range(demands.begin[block], demands.begin[block + 1]):
            resource = demands.index[entry]
            usage[resource] += demands.value[entry]
            peak[resource] = max(peak[resource], usage[resource])
