"""Finds cycles in a directed graph, in linear time and without recursion, and puts them into words."""

from collections.abc import Iterable, Iterator

from lowpeak.service.project.phrases import listed

_MOST_ARROWS, _LONGEST_CYCLE_SHOWN = 5, 200


def disjoint_cycles(count: int, arcs: Iterable[tuple[int, int]]) -> Iterator[list[int]]:
    """Cycles that share no node, each from its least node on. Yields at least one if there is any."""
    successors: list[list[int]] = [[] for _ in range(count)]
    for tail, head in arcs:
        successors[tail].append(head)
    unexplored = [iter(heads) for heads in successors]
    seen = [False] * count
    for root in range(count):
        if seen[root]:
            continue
        seen[root] = True
        path, place = [root], {root: 0}
        #: The stretches of the path that are in a cycle already, as (first, last) places.
        taken: list[tuple[int, int]] = []
        while path:
            following = next(unexplored[path[-1]], None)
            if following is None:
                del place[path.pop()]
                if taken and taken[-1][1] == len(path):
                    first, last = taken.pop()
                    taken += [(first, last - 1)] if first < last else []
            elif not seen[following]:
                seen[following] = True
                place[following] = len(path)
                path.append(following)
            elif place.get(following, -1) > (taken[-1][1] if taken else -1):
                cycle = path[place[following] :]
                taken.append((place[following], len(path) - 1))
                least = cycle.index(min(cycle))
                yield cycle[least:] + cycle[:least]


def cycle_fault(names: Iterable[str], *, has_summary: bool) -> str:
    """What a user is told of links that form a cycle."""
    note = " A link on a summary binds the activities under it." if has_summary else ""
    return f"The links form a cycle: {spelt_cycle(names)}.{note} Remove one of these links."


def spelt_cycle(names: Iterable[str]) -> str:
    """`names` ends with its first. Any link may be the wrong one, so even a long cycle names its members."""
    *members, first = names
    if len(members) <= _MOST_ARROWS:
        return " -> ".join([*members, first])
    return f"{listed(members, most=_LONGEST_CYCLE_SHOWN)}, and back to {first}"
