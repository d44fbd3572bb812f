"""A valid project, with every time in periods. `loading.load_project` makes one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal

from service.project.calendar import Calendar

#: The first letter is the predecessor's end that counts, and the second is the successor's.
LinkType = Literal["FS", "SS", "FF", "SF"]
LINK_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF", "SF")


@dataclass(frozen=True, slots=True)
class Resource:
    id: str
    unit_cost: Decimal
    name: str | None = None
    owned: int = 0
    max: int | None = None


@dataclass(frozen=True, slots=True)
class Link:
    #: The predecessor.
    id: str
    type: LinkType = "FS"
    lag: int = 0


@dataclass(frozen=True, slots=True)
class Activity:
    id: str
    name: str | None = None
    #: On a summary, the duration and the demands set nothing.
    duration: int = 0
    demands: Mapping[str, Decimal] = field(default_factory=dict)
    predecessors: tuple[Link, ...] = ()
    not_before: int | None = None
    finish_by: int | None = None
    start: int | None = None
    parent: str | None = None
    #: Whether a milestone is dated with the work that follows it or the work before it.
    milestone: Literal["start", "finish"] | None = None


@dataclass(frozen=True)
class Project:
    activities: tuple[Activity, ...]
    resources: tuple[Resource, ...] = ()
    name: str | None = None
    due: int | None = None
    tardiness_cost: Decimal = Decimal(0)
    deadline: int | None = None
    calendar: Calendar | None = None

    @cached_property
    def summaries(self) -> frozenset[str]:
        """The ids of the activities that are some other's parent."""
        return frozenset(activity.parent for activity in self.activities if activity.parent is not None)
