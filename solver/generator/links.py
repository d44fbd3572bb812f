"""Draws the links of a random network, none of them implied by the others.

Links run from lower to higher numbers. The start activities come first and the finish activities last.
"""

from collections.abc import Iterable
from random import Random
from typing import NamedTuple

import numpy as np


class Shape(NamedTuple):
    activities: int
    starts: int
    finishes: int
    max_predecessors: int
    max_successors: int
    links: int


def draw_links(shape: Shape, random: Random) -> list[tuple[int, int]]:
    """One try. It gives too few links if there is no room for more, and none if an activity is left loose."""
    graph = _Graph(shape, random)
    inner = range(shape.activities - shape.finishes)
    if not graph.give_each_a_predecessor():
        return []
    # The last have the fewest to choose from, so they choose first.
    if not all(graph.successors[activity] or graph.add_successor(activity) for activity in reversed(inner)):
        return []
    candidates = list(inner)
    while candidates and len(graph.links) < shape.links:
        drawn = random.randrange(len(candidates))
        if not graph.add_successor(candidates[drawn]):
            del candidates[drawn]
    return sorted(graph.links)


class _Graph:
    def __init__(self, shape: Shape, random: Random) -> None:
        self._shape, self._random = shape, random
        self.links: list[tuple[int, int]] = []
        self.successors: list[list[int]] = [[] for _ in range(shape.activities)]
        self._predecessors: list[list[int]] = [[] for _ in range(shape.activities)]
        self._takes_predecessor = np.arange(shape.activities) >= shape.starts

    def give_each_a_predecessor(self) -> bool:
        shape = self._shape
        # Each second successor given here leaves another activity without one, which costs a link later.
        spare = shape.links - (shape.activities - shape.finishes)
        with_room, without_successor = list(range(shape.starts)), list(range(shape.starts))
        for activity in range(shape.starts, shape.activities):
            if not with_room:
                return False
            chosen = self._random.choice(with_room if spare > 0 else without_successor or with_room)
            if self.successors[chosen]:
                spare -= 1
            else:
                without_successor.remove(chosen)
            self._link(chosen, activity)
            if len(self.successors[chosen]) == shape.max_successors:
                with_room.remove(chosen)
            if activity < shape.activities - shape.finishes:
                with_room.append(activity)
                without_successor.append(activity)
        return True

    def add_successor(self, activity: int) -> bool:
        if len(self.successors[activity]) == self._shape.max_successors:
            return False
        # A new link must not repeat a path, nor complete a path that an old link then repeats.
        branches = {
            successor
            for ancestor in _reach([activity], self._predecessors)
            for successor in self.successors[ancestor]
        }
        allowed = self._takes_predecessor.copy()
        allowed[: activity + 1] = False
        allowed[list(_reach([activity], self.successors) | _reach(branches, self._predecessors))] = False
        choices = np.flatnonzero(allowed)
        if len(choices):
            self._link(activity, int(choices[self._random.randrange(len(choices))]))
        return len(choices) > 0

    def _link(self, predecessor: int, successor: int) -> None:
        self.links.append((predecessor, successor))
        self.successors[predecessor].append(successor)
        self._predecessors[successor].append(predecessor)
        self._takes_predecessor[successor] = len(self._predecessors[successor]) < self._shape.max_predecessors


def _reach(origins: Iterable[int], neighbours: list[list[int]]) -> set[int]:
    """The origins and everything that they lead to."""
    reached = set(origins)
    frontier = list(reached)
    while frontier:
        for neighbour in neighbours[frontier.pop()]:
            if neighbour not in reached:
                reached.add(neighbour)
                frontier.append(neighbour)
    return reached
