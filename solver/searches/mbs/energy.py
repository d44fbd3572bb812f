"""The energy of an agent: equation 11 on its decoded schedule, negated."""

from typing import NamedTuple

import numpy as np

from lowpeak.solver.builders.appraisal import fitness, peaks_to_capacities
from lowpeak.solver.builders.choice import Builder
from lowpeak.solver.builders.penalty import deterrent_price
from lowpeak.solver.kernels.jit import by_first_argument, inline_kernel, inner_kernel, lean_kernel
from lowpeak.solver.model.network import Ints, Network
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.evolution.activity_lists import ActivityList
from lowpeak.solver.searches.evolution.decoder import Decoder, decode, new_decoder
from lowpeak.solver.searches.evolution.listing import Listing, new_listing, read_list
from lowpeak.solver.searches.mbs.decoder import Floorplan, new_floorplan, place_blocks
from lowpeak.solver.searches.mbs.lattice import Lattice
from lowpeak.solver.searches.mbs.shapes import Shapes, new_shapes, reshape


class Judge(NamedTuple):
    network: Network
    listing: Listing
    plan: Floorplan
    shapes: Shapes
    #: By resource, in units of demand.
    usage: Ints
    peak: Ints
    starts: Ints
    penalty: float


class UnevenJudge(NamedTuple):
    """Blocks are only a likeness of uneven activities, so the serial scheme follows the floorplan.

    It serves modes and maximum lags too, which only that scheme knows.
    """

    network: Network
    listing: Listing
    plan: Floorplan
    shapes: Shapes
    usage: Ints
    peak: Ints
    starts: Ints
    decoder: Decoder


def new_judge(search: Search) -> Judge | UnevenJudge:
    builder = Builder(search.network, search.timing) if search.modes is None else search.builder
    listing, plan, shapes = new_listing(builder), new_floorplan(search.network), new_shapes(builder)
    links, (usage, peak) = listing.anchored.predecessors, np.zeros((2, len(search.network.unit)), np.int64)
    if search.modes is not None:
        # `reshape` writes in these.
        links, plan = (
            links._replace(value=links.value.copy()),
            plan._replace(x=plan.x._replace(size=plan.x.size.copy())),
        )
    network = search.network._replace(predecessors=links, demands=builder.rows.demands)
    if not (search.problem.is_uneven or search.modes or search.problem.max_lags):
        return Judge(network, listing, plan, shapes, usage, peak, plan.x.low, deterrent_price(network))
    decoder = new_decoder(search.builder)
    return UnevenJudge(network, listing, plan, shapes, usage, peak, decoder.starts, decoder)


@inline_kernel
def _appraise_plain(judge: Judge, order: ActivityList, gene: Ints) -> tuple[float, bool]:
    network, lateness = judge.network, 0
    for activity in range(len(order)):
        lateness = max(lateness, judge.starts[activity] + network.duration[activity] - network.due)
    cost = fitness(network, judge.starts, judge.peak, network.tardiness_price * lateness, judge.penalty)
    return cost, lateness > 0


@inline_kernel
def _appraise_uneven(judge: UnevenJudge, order: ActivityList, gene: Ints) -> tuple[float, bool]:
    """Keeps the floorplan's capacities, and starts nothing before the floorplan does."""
    network, decoder, capacities = judge.network, judge.decoder, judge.peak
    for activity in range(len(order)):
        planned = min(judge.plan.x.low[activity], network.latest[activity])
        decoder.release[activity] = max(network.earliest[activity], planned)
    peaks_to_capacities(network, capacities)
    for resource in range(len(capacities)):
        capacities[resource] = min(capacities[resource], network.limit[resource])
    return decode(decoder, order, capacities, gene), decoder.profile.extent.makespan > network.due


#: Gives the penalised cost, and whether the project is late.
_appraise = by_first_argument({Judge: _appraise_plain, UnevenJudge: _appraise_uneven})


@lean_kernel
def evaluate(
    judge: Judge | UnevenJudge, lattice: Lattice, cell: int, last: int, place: int, blocks: int, record: float
) -> tuple[int, int, int, float]:
    """Decodes the changed agents from `cell` up to `last`, going on from `place` in the first one's list.

    It pauses after `blocks` blocks, or at an energy above `record`, whose schedule is then the judge's.
    Returns the cell and place to go on from, how many agents it finished, and the record.
    """
    activities = lattice.order.shape[1]
    evaluations = 0
    while cell < last and blocks > 0:
        if np.isnan(lattice.energy[cell]):
            end = min(activities, place + blocks)
            if place == 0:
                read_list(judge.listing, lattice.order[cell])
                coded = judge.listing.anchored.predecessors
                reshape(judge.shapes, judge.network, judge.plan, coded, lattice.modes[cell])
            order = judge.listing.anchored.order
            place_blocks(judge.network, judge.plan, order, lattice.move_modes[cell], place, end)
            if end < activities:
                return cell, end, evaluations, record
            blocks -= end - place
            place = 0
            _count_peaks(judge)
            cost, lattice.late[cell] = _appraise(judge, lattice.order[cell], lattice.modes[cell])
            lattice.energy[cell] = -cost
            evaluations += 1
            if -cost > record:
                return cell + 1, place, evaluations, -cost
        cell += 1
    return cell, place, evaluations, record


@inner_kernel
def _count_peaks(judge: Judge | UnevenJudge) -> None:
    """Sweeps over starts and finishes, so that the work does not follow the horizon."""
    plan, demands, usage, peak = judge.plan, judge.network.demands, judge.usage, judge.peak
    for resource in range(len(peak)):
        usage[resource] = peak[resource] = 0
    finished = 0
    for rank in range(plan.placed[0]):
        block = plan.by_start[rank]
        while plan.x.high[plan.x.by_high[finished]] <= plan.x.low[block]:
            ended = judge.shapes.rows[plan.x.by_high[finished]]
            for entry in range(demands.begin[ended], demands.begin[ended + 1]):
                usage[demands.index[entry]] -= demands.value[entry]
            finished += 1
        row = judge.shapes.rows[block]
        for entry in range(demands.begin[row], demands.begin[row + 1]):
            resource = demands.index[entry]
            usage[resource] += demands.value[entry]
            peak[resource] = max(peak[resource], usage[resource])
