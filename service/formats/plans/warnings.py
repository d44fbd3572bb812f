"""Gathers the warnings of an import."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from heapq import nlargest
from operator import itemgetter
from typing import NamedTuple

from lowpeak.service.formats.plans.plan import PlanResource, Task
from lowpeak.service.project.names import distinct_names
from lowpeak.service.project.phrases import counted, listed, printable, time_text
from lowpeak.service.project.warnings import Move, ProjectWarning, WarningCode, warning
from lowpeak.service.project.ways_out import ReadExample

_MOST_MOVES = 100


class DateMoved(NamedTuple):
    activity: str
    #: Each a period or an ISO date.
    was: int | str
    now: int | str


@dataclass
class _Subjects:
    """What one cause touches. The dictionaries are ordered sets."""

    activities: dict[str, None] = field(default_factory=dict)
    resources: dict[str, None] = field(default_factory=dict)
    items: dict[str, None] = field(default_factory=dict)
    read_options: ReadExample | None = None


class ImportWarnings:
    """One cause gives one warning however many activities it touches."""

    def __init__(self) -> None:
        #: Of a plan with no dates, once it is known.
        self.period_minutes: int | None = None
        self._causes: dict[tuple[WarningCode, str], _Subjects] = defaultdict(_Subjects)
        self._moves: dict[WarningCode, list[tuple[int, DateMoved]]] = defaultdict(list)
        self._activity_names: dict[str, str] = {}
        self._resource_names: dict[str, str] = {}

    def learn_names(self, tasks: Iterable[Task], resources: Iterable[PlanResource] = ()) -> None:
        """A reader often warns of an id before it has read all the names."""
        self._activity_names |= distinct_names((task.id, task.name) for task in tasks)
        self._resource_names |= distinct_names((resource.id, resource.name) for resource in resources)

    def activity_name(self, activity: str) -> str:
        return self._activity_names.get(activity, activity)

    def resource_name(self, resource: str) -> str:
        return self._resource_names.get(resource, resource)

    def add_move(self, code: WarningCode, move: DateMoved, distance: int) -> None:
        self._moves[code].append((distance, move))

    def add(
        self,
        code: WarningCode,
        message: str,
        activities: Iterable[str] = (),
        *,
        resource: str = "",
        item: str = "",
        read_options: ReadExample | None = None,
    ) -> None:
        """The message goes on to list the items; or else the resources, or else the activities, by name."""
        subjects = self._causes[code, message]
        subjects.activities.update(dict.fromkeys(activities))
        if resource:
            subjects.resources[resource] = None
        if item:
            subjects.items[item] = None
        subjects.read_options = subjects.read_options or read_options

    def gathered(self) -> list[ProjectWarning]:
        return [self._warning(code, message, subjects) for (code, message), subjects in self._causes.items()]

    def _warning(self, code: WarningCode, message: str, subjects: _Subjects) -> ProjectWarning:
        names = (
            list(subjects.items)
            or [self.resource_name(each) for each in subjects.resources]
            or [self.activity_name(each) for each in subjects.activities]
        )
        text = f"{message}: {listed(names)}." if names else f"{message}."
        found = warning(code, printable(text), subjects.activities, subjects.resources)
        if subjects.read_options:
            found["read_options"] = subjects.read_options
        if code in self._moves:
            furthest = nlargest(_MOST_MOVES, self._moves[code], key=itemgetter(0))
            found["heading"], found["moves"] = message, [self._move(move) for _, move in furthest]
        return found

    def _move(self, move: DateMoved) -> Move:
        activity, was, now = move
        distance = ""
        if isinstance(was, str) and isinstance(now, str) and was[:10] != now[:10]:
            was, now = was[:10], now[:10]
            distance = f", {counted((date.fromisoformat(now) - date.fromisoformat(was)).days, 'day')} later"
        before, after = (time_text(time, self.period_minutes) for time in (was, now))
        message = f"{self.activity_name(activity)}: from {before} to {after}{distance}"
        return {
            "activity": activity,
            "was": str(move.was),
            "now": str(move.now),
            "message": printable(message),
        }
