"""What maximum lags and limits force on pairs of activities that cannot run side by side.

If the lags keep one of them from finishing before the other starts, it must follow the other. That may force
more such orders, or show that there is no schedule.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lowpeak.solver.model.network import Flags, Network, every_gap
from lowpeak.solver.model.problem import Link, Problem
from lowpeak.solver.model.reason import Crowded

#: The time goes with the cube of a cycle structure's size: at this one, a second.
MOST_ACTIVITIES = 1200
#: As the distance where no links lead. Three of them add up within 32 bits.
_UNLINKED = -(1 << 29)


def forced_orders(problem: Problem, network: Network, members: Sequence[int]) -> list[Link] | Crowded:
    """Within one cycle structure: links that every schedule keeps, or that it has no schedule."""
    # With several calendars no gap is constant.
    if len(problem.calendars) > 1 or len(members) > MOST_ACTIVITIES:
        return []
    duration, conflicts = network.duration[list(members)], _conflicts(problem, network, members)
    if not conflicts or (distance := _distances(network, members)) is None:
        return []
    are_apart = np.logical_or.reduce(list(conflicts.values()))
    links: list[Link] = []
    while len(pairs := np.argwhere(are_apart & (distance > -duration) & (distance < duration[:, None]))):
        for first, second in pairs.tolist():
            if distance[second, first] > -duration[first]:
                short = (resource for resource, pairs in conflicts.items() if pairs[first, second])
                # After the first, an order rests on other pairs and resources too.
                return Crowded(tuple(members), tuple(conflicts if links else short))
            if distance[first, second] < duration[first]:
                _add_path(distance, distance[:, first], distance[second] + int(duration[first]))
                links.append(Link(members[first], members[second], 0, from_finish=True, is_maximum=True))
    return links


def _conflicts(problem: Problem, network: Network, members: Sequence[int]) -> dict[int, Flags]:
    """By resource that any pair has too little of, those pairs."""
    conflicts: dict[int, Flags] = {}
    activities = [problem.activities[member] for member in members]
    for index in sorted({index for activity in activities for index in activity.demands}):
        if (most := problem.resources[index].max) is not None:
            demand = np.array([a.demands.get(index, 0) if a.duration else 0 for a in activities])
            pairs = demand[:, None] + demand > min(most, 1 << 40) * problem.resources[index].unit
            np.fill_diagonal(pairs, False)
            conflicts |= {index: pairs} if pairs.any() else {}
    return conflicts


def _distances(network: Network, members: Sequence[int]) -> NDArray[np.int32] | None:
    """The least time from the start of each to that of each other. None if those could pass 32 bits."""
    place = np.full(len(network.duration), -1)
    place[list(members)] = np.arange(len(members))
    before, after, gap = every_gap(network)
    inner = (place[before] >= 0) & (place[after] >= 0)
    if (
        gap[inner].clip(0).max(initial=0) * len(members) + network.duration[list(members)].sum()
        > -_UNLINKED // 4
    ):
        return None
    distance = np.full((len(members), len(members)), _UNLINKED, np.int32)
    np.maximum.at(
        distance, (place[before[inner]], place[after[inner]]), gap[inner].clip(_UNLINKED).astype(np.int32)
    )
    np.fill_diagonal(distance, 0)
    for via in range(len(members)):
        _add_path(distance, distance[:, via], distance[via])
    return distance


def _add_path(distance: NDArray[np.int32], into: NDArray[np.int32], onwards: NDArray[np.int32]) -> None:
    np.maximum(distance, into[:, None] + onwards, out=distance)
