"""The resource investment problem, in whole numbers.

Activities and resources are named by their position. Money is in whatever unit makes every price whole.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Resource:
    name: str
    unit_cost: int
    owned: int = 0
    max: int | None = None
    #: How much demand one unit of capacity covers: 100 where demands are in hundredths.
    unit: int = 1


@dataclass(frozen=True, slots=True)
class Activity:
    name: str
    duration: int
    demands: Mapping[int, int] = field(default_factory=dict)
    not_before: int = 0
    finish_by: int | None = None


class Link(NamedTuple):
    """`start[successor] >= start[predecessor] + gap`, which covers every link type and lag."""

    predecessor: int
    successor: int
    gap: int


@dataclass(frozen=True, slots=True)
class Problem:
    """Links and alternatives together must form no cycle."""

    activities: tuple[Activity, ...]
    resources: tuple[Resource, ...]
    links: tuple[Link, ...] = ()
    #: Of each group, at least one link must hold. A summary starts when any one of its activities does.
    alternatives: tuple[tuple[Link, ...], ...] = ()
    due: int | None = None
    tardiness_cost: int = 0
    deadline: int | None = None
