"""Repairs a plan that has slipped: work keeps its order on its crews, and goes only later."""

import numpy as np

from lowpeak.solver.bounds.evident import free_capacities
from lowpeak.solver.bounds.infeasibility import evident_reason
from lowpeak.solver.builders.anchors import tighten
from lowpeak.solver.builders.choice import ordinary_builder
from lowpeak.solver.builders.serial import longest_makespan, new_profile, serial_schedule
from lowpeak.solver.builders.uneven.clock import FORWARDS
from lowpeak.solver.builders.uneven.profile import UnevenProfile
from lowpeak.solver.builders.uneven.serial import uneven_schedule
from lowpeak.solver.model.modes import as_ordinary
from lowpeak.solver.model.network import Ints, ints
from lowpeak.solver.model.pricing import capacities_for
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.evolution.activity_lists import list_by

#: The builder leaves maximum lags and the ends of summaries to a pass after it, which may overload a crew.
MOST_ROUNDS = 20


def plain_shift(search: Search, first: Schedule, capacities: Ints) -> Schedule:
    """The activities go in their planned order, each as soon after its start in `first` as it fits.

    Fixed work stays, and the capacities rise to what it needs. The result may miss a date.
    """
    if search.modes is not None:
        search = Search(as_ordinary(search.problem.in_modes(first.modes)), search.options)
        if evident_reason(search.timing) is not None:
            return first
    network, recount = search.network, search.recount
    builder = ordinary_builder(network, search.timing, recount) if search.problem.max_lags else search.builder
    is_fixed = np.array([activity.is_fixed for activity in search.problem.activities]) & builder.pinned()
    # Of equal starts, the earlier row goes first.
    ranks = np.argsort(np.argsort(recount.planned_or(first.starts), kind="stable"))
    order = list_by(network, ranks).astype(np.int64)
    order = np.concatenate((order[is_fixed[order]], order[~is_fixed[order]]))
    anchored = builder.new_anchored(pinned=is_fixed)
    tighten(anchored, ints([]))
    room = _room(search, first.starts, is_fixed, capacities) * network.unit
    starts = first.starts
    for _ in range(MOST_ROUNDS):
        built = starts.copy()
        if isinstance(profile := builder.new_profile(), UnevenProfile):
            uneven_schedule(profile, anchored.predecessors, starts, order, room, built, FORWARDS)
        else:
            profile = new_profile(network, longest_makespan(network) + int(starts.max()))
            serial_schedule(profile, anchored.predecessors, starts, order, room, built, FORWARDS)
        built[is_fixed] = first.starts[is_fixed]
        starts = ints(search.timing.mended(built.tolist()))
        if np.array_equal(starts, built):
            break
    return Schedule(starts, first.modes)


def _room(search: Search, starts: Ints, is_fixed: np.ndarray, capacities: Ints) -> Ints:
    """Enough for the fixed work together, and for any other activity alone."""
    network, parts = search.network, search.recount.parts
    begins = parts.own_starts(starts)
    fixed_loads, _ = parts.loads(begins, np.where(is_fixed[parts.activity], parts.own_ends(starts), begins))
    least = capacities_for(fixed_loads, network.unit)
    np.maximum.at(least, parts.resource, -(-parts.amount // network.unit[parts.resource]))
    room: Ints = np.minimum(network.limit, np.maximum(least, capacities))
    return room


def offer_plain_shift(search: Search, first: Schedule, capacities: Ints) -> Schedule:
    """Units that cost nothing are used, as they save a move."""
    shifted = plain_shift(search, first, np.maximum(capacities, free_capacities(search.network)))
    search.prefer(shifted, "start")
    return shifted
