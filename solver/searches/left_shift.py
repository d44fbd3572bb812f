"""The last step of a search: nothing stays later than it needs to be."""

from dataclasses import replace

import numpy as np

from solver.bounds.evident import free_capacities
from solver.builders.serial import new_profile, serial_schedule
from solver.model.network import Ints, Network, build_network
from solver.model.pricing import capacities_of
from solver.model.timing import relaxed_timing
from solver.searches.search import Search


def shift_left(search: Search) -> None:
    """Moves the best schedule's activities earlier until none can move alone at no cost."""
    if search.starts is None:
        return
    starts = search.starts.copy()
    room = np.maximum(capacities_of(search.relaxed, starts), free_capacities(search.relaxed))
    room *= search.relaxed.unit
    while True:
        network, before = _network_kept_by(search, starts), starts.copy()
        # In order of start, each activity's old place is still free when its turn comes.
        order = network.order[np.argsort(starts[network.order], kind="stable")]
        serial_schedule(new_profile(network), network.predecessors, network.earliest, order, room, starts)
        if np.array_equal(starts, before):
            break
    search.settle_on(starts)


def _network_kept_by(search: Search, starts: Ints) -> Network:
    """Has, of each group of alternatives, the link that these starts keep with most to spare."""
    problem = search.problem
    if not problem.alternatives:
        return search.network
    kept = (
        max(group, key=lambda link: starts[link.successor] - starts[link.predecessor] - link.gap)
        for group in problem.alternatives
    )
    problem = replace(problem, links=(*problem.links, *kept), alternatives=())
    return build_network(problem, relaxed_timing(problem))
