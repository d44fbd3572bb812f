"""The tree of summaries, and the graph that links make of it. Activities are named by position."""

from collections.abc import Iterator, Sequence
from enum import Enum

from lowpeak.service.project.model import is_from_finish, is_to_finish


class Outline:
    """An activity in or under a loop of parents is left out of the tree: it has no depth."""

    def __init__(self, parents: Sequence[int | None]) -> None:
        children: dict[int | None, list[int]] = {}
        for index, parent in enumerate(parents):
            children.setdefault(parent, []).append(index)
        self.depth: dict[int, int] = {}
        self._leaves: list[int] = []
        #: Of each summary, its stretch of `_leaves`.
        self._spans: dict[int, range] = {}
        self._first: dict[int, int] = {}
        stack = [(index, 0, False) for index in reversed(children.get(None, ()))]
        while stack:
            index, depth, leaving = stack.pop()
            if leaving:
                self._spans[index] = range(self._first[index], len(self._leaves))
                continue
            self.depth[index], self._first[index] = depth, len(self._leaves)
            if index in children:
                stack.append((index, depth, True))
                stack.extend((child, depth + 1, False) for child in reversed(children[index]))
            else:
                self._leaves.append(index)

    def is_summary(self, index: int) -> bool:
        return index in self._spans

    def size(self, summary: int) -> int:
        return len(self._spans[summary])

    def leaves(self, summary: int) -> list[int]:
        """The activities under a summary, at any depth, that are not summaries themselves."""
        span = self._spans[summary]
        return self._leaves[span.start : span.stop]

    def contains(self, summary: int, index: int) -> bool:
        return (
            summary in self._spans
            and self._first.get(index, -1) in self._spans[summary]
            and self.depth[index] > self.depth[summary]
        )


class End(Enum):
    """The four moments that can stand for a summary: (is about finishes, bounds every leaf)."""

    #: No later than any leaf's start. Holding it back holds the summary's start back.
    START_GATE = (False, True)
    #: No sooner than any leaf's finish. Waiting for it is waiting for the summary's finish.
    FINISH_GATE = (True, True)
    #: No sooner than some leaf's start. Waiting for it is waiting for the summary's start.
    FIRST_START = (False, False)
    #: No later than some leaf's finish. Holding it back holds the summary's finish back.
    LAST_FINISH = (True, False)

    def __init__(self, is_finish: bool, is_gate: bool) -> None:
        self.is_finish, self.is_gate = is_finish, is_gate
        self.precedes_leaves = is_finish != is_gate


class Nodes:
    """Numbers the nodes of the link graph: one for each leaf, then the summaries' ends as they are needed."""

    def __init__(self, outline: Outline, count: int) -> None:
        self.outline = outline
        #: The activity that each node stands for.
        self.owners = [index for index in range(count) if not outline.is_summary(index)]
        self.of_leaf = {index: node for node, index in enumerate(self.owners)}
        self.ends: dict[tuple[int, End], int] = {}

    def at(self, index: int, end: End) -> int:
        if index in self.of_leaf:
            return self.of_leaf[index]
        if (index, end) not in self.ends:
            self.ends[index, end] = len(self.owners)
            self.owners.append(index)
        return self.ends[index, end]

    def linked(self, predecessor: int, successor: int, link_type: str) -> tuple[int, int]:
        return (
            self.at(predecessor, End.FINISH_GATE if is_from_finish(link_type) else End.FIRST_START),
            self.at(successor, End.LAST_FINISH if is_to_finish(link_type) else End.START_GATE),
        )

    def linked_back(self, predecessor: int, successor: int, link_type: str) -> tuple[int, int]:
        """A maximum lag holds the predecessor's end back, as a link from the successor's would."""
        return self.linked(successor, predecessor, link_type[::-1])

    def ties(self) -> Iterator[tuple[End, list[tuple[int, int]]]]:
        """For each end in use, the arcs between it and its summary's leaves."""
        for (summary, end), node in self.ends.items():
            leaves = [self.of_leaf[leaf] for leaf in self.outline.leaves(summary)]
            yield end, [(node, leaf) if end.precedes_leaves else (leaf, node) for leaf in leaves]
