"""Turns the arcs of a ProGen/max file, which form cycles, into links that have maximum lags."""

from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.project.exact_json import Document

#: By the numbers of two activities, the least time from the start of the one to that of the other.
Arcs = Mapping[tuple[int, int], int]


def links_by_successor(durations: Sequence[int], arcs: Arcs) -> list[list[Document]]:
    """The activities are put in one order. An arc along it is a lag, and one against it a maximum lag."""
    place = {activity: place for place, activity in enumerate(_order(len(durations), arcs))}
    reach = list(durations)
    for (before, _), lag in arcs.items():
        reach[before] = max(reach[before], lag)
    # No schedule needs to be longer, so as a lead it binds nothing.
    free = -sum(reach)
    links: list[dict[int, Document]] = [{} for _ in durations]
    for (one, other), lag in arcs.items():
        before, after = sorted((one, other), key=place.__getitem__)
        link = links[after].setdefault(before, {"id": str(before), "type": "SS", "lag": min(free, -lag)})
        link |= {"lag": lag} if before == one else {"max_lag": -lag}
    for after, each in enumerate(links):
        for before, link in each.items():
            if link.get("max_lag", link["lag"]) < link["lag"]:
                raise refusal(f"The two lags between activities {before} and {after} contradict each other.")
    return [list(each.values()) for each in links]


def _order(count: int, arcs: Arcs) -> list[int]:
    """It keeps the arcs of no lag too, if they allow that."""
    for least in (0, 1):
        waits: dict[int, list[int]] = {activity: [] for activity in range(count)}
        for (before, after), lag in arcs.items():
            waits[after] += [before] if lag >= least else []
        try:
            return list(TopologicalSorter(waits).static_order())
        except CycleError:
            continue
    return list(range(count))
