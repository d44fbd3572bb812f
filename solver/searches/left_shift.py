"""The last step of a search: nothing stays later than it needs to be."""

from dataclasses import replace

import numpy as np

from solver.bounds.evident import free_capacities
from solver.builders.choice import Builder, builder_for
from solver.builders.serial import Profile, serial_schedule
from solver.builders.uneven.clock import FORWARDS
from solver.builders.uneven.serial import shift_once
from solver.model.network import Ints, build_network
from solver.model.problem import Link
from solver.model.timing import relaxed_timing
from solver.searches.search import Search


def shift_left(search: Search) -> None:
    """Moves the best schedule's activities earlier until none can move alone at no cost."""
    if search.starts is None:
        return
    starts = search.starts.copy()
    room = np.maximum(search.recount.capacities(starts), free_capacities(search.relaxed))
    room *= search.relaxed.unit
    builder = None
    while True:
        if builder is None or search.problem.alternatives:
            builder = _builder_kept_by(search, starts)
            network, profile, predecessors = builder.network, builder.new_profile(), builder.predecessors()
        before, order = starts.copy(), network.order[np.argsort(starts[network.order], kind="stable")]
        # In order of start, each plain activity's old place is still free when its turn comes.
        if isinstance(profile, Profile):
            serial_schedule(profile, predecessors, network.earliest, order, room, starts, FORWARDS)
        else:
            shift_once(profile, predecessors, network.earliest, order, room, starts)
        if np.array_equal(starts, before):
            break
    search.settle_on(starts)


def _builder_kept_by(search: Search, starts: Ints) -> Builder:
    """Has, of each group of alternatives, the link that these starts keep with most to spare."""
    problem = search.problem
    if not problem.alternatives:
        return search.builder

    def spare(link: Link) -> int:
        return int(starts[link.successor]) - search.timing.rules.ready(link, int(starts[link.predecessor]))

    kept = (max(group, key=spare) for group in problem.alternatives)
    problem = replace(problem, links=(*problem.links, *kept), alternatives=())
    timing = relaxed_timing(problem)
    return builder_for(build_network(problem, timing), timing, search.recount)
