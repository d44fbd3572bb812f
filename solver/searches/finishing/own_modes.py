"""Puts activities back in their own modes wherever another gains nothing."""

import numpy as np

from lowpeak.solver.bounds.evident import free_capacities
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.searches.common.search import Search
from lowpeak.solver.searches.evolution.activity_lists import list_by
from lowpeak.solver.searches.evolution.decoder import decode, new_decoder

#: It goes on this long past the time limit, so that even a search that was stopped is tidy.
GRACE_SECONDS = 0.05


def restore_own_modes(search: Search) -> None:
    """One at a time, in the best schedule's order and capacities, until none can go back."""
    best, modes, cost, end = search.best, search.modes, search.cost, search.makespan
    if best is None or modes is None or cost is None or not best.modes:
        return
    network, decoder = search.network, new_decoder(search.builder)
    needed = search.recount.in_modes(best.modes).capacities(best.starts)
    capacities = np.maximum(needed, free_capacities(network)).clip(0, network.limit)
    order, rows, own = list_by(network, best.starts), modes.rows_of(best.modes), modes.rows_of({})
    ends, found, tried = max(search.options.time_limit, search.seconds) + GRACE_SECONDS, best, 0
    changed = [a for a in order.tolist() if a in best.modes and not modes.number[own[a]]]
    while tried < len(changed) and search.seconds < ends:
        activity = changed.pop(0)
        former, rows[activity] = rows[activity], own[activity]
        if decode(decoder, order, capacities, rows) <= cost and decoder.profile.extent["makespan"] <= end:
            found, tried = Schedule(decoder.starts.copy(), modes.modes_of(rows)), 0
        else:
            rows[activity], tried = former, tried + 1
            changed.append(activity)
    search.prefer(found, search.stage or "")
