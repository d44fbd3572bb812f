"""Cycle structures: activities that maximum lags tie together, so that each can push every other."""

from collections.abc import Iterable, Sequence

from lowpeak.solver.model.problem import Link


def cycle_structures(order: Sequence[int], links: Iterable[Link]) -> list[list[int]]:
    """Every activity is in one, if only by itself. Each stands after all that can push it, and keeps `order`.

    They are the strongly connected components, by Kosaraju's two searches.
    """
    successors, predecessors = ([list[int]() for _ in order] for _ in range(2))
    for link in links:
        successors[link.predecessor].append(link.successor)
        predecessors[link.successor].append(link.predecessor)
    is_seen = [False] * len(order)
    finished = [each for root in reversed(order) for each in _depth_first(root, successors, is_seen)]
    is_seen, place = [False] * len(order), {activity: place for place, activity in enumerate(order)}
    found = (_depth_first(root, predecessors, is_seen) for root in reversed(finished))
    return [sorted(members, key=place.__getitem__) for members in found if members]


def _depth_first(root: int, neighbours: Sequence[Sequence[int]], is_seen: list[bool]) -> list[int]:
    """What the root reaches that was not seen before, each after all that it leads to."""
    path, finished = [] if is_seen[root] else [(root, iter(neighbours[root]))], []
    is_seen[root] = True
    while path:
        following = next((other for other in path[-1][1] if not is_seen[other]), None)
        if following is None:
            finished.append(path.pop()[0])
        else:
            is_seen[following] = True
            path.append((following, iter(neighbours[following])))
    return finished
