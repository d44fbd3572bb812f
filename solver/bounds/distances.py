"""The least time between the starts of activities, counted on one calendar."""

from functools import cache, partial

import numpy as np

from lowpeak.solver.bounds.breaks import covers
from lowpeak.solver.model.network import Ints, Network
from lowpeak.solver.model.problem import NEVER, Link, Problem
from lowpeak.solver.model.rules import closes


def least_distances(problem: Problem, network: Network, calendar: int, activities: Ints) -> Ints:
    """Entry `[i, j]` is how far the j-th of them must start after the i-th, by links and by windows."""
    covering = cache(partial(covers, problem.calendars))

    def gap(link: Link) -> int | None:
        """Ticks that this calendar may not work count for nothing, and may make a lead of any length."""
        before, after = problem.activities[link.predecessor], problem.activities[link.successor]
        leads_back = link.lag < 0 or (link.lag == 0 and closes(link))
        if leads_back and not covering(link.calendar, calendar):
            return None
        if link.to_finish and not covering(after.calendar, calendar):
            return None
        lead = before.duration if link.from_finish and covering(calendar, before.calendar) else 0
        lag = link.lag if leads_back or covering(calendar, link.calendar) else 0
        return lead + lag - link.to_finish * (after.longest or after.duration)

    since = np.full((len(problem.activities), len(activities)), -2 * NEVER, np.int64)
    since[activities, np.arange(len(activities))] = 0
    is_reached, place = set(activities.tolist()), np.argsort(network.order).tolist()
    for link in sorted(problem.links, key=lambda link: place[link.predecessor]):
        if link.predecessor in is_reached and (ticks := gap(link)) is not None:
            is_reached.add(link.successor)
            np.maximum(since[link.successor], since[link.predecessor] + ticks, out=since[link.successor])
    earliest, latest = (
        problem.calendars.before_each(calendar, starts[activities])
        for starts in (network.earliest, network.latest)
    )
    distances: Ints = np.maximum(since[activities].T, earliest - latest[:, None])
    return distances
