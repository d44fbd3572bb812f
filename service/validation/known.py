"""A valid project of which many variants are to be loaded, so that each costs only what it changes."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.model import Activity, Project
from lowpeak.service.validation.references import References, objects_in

Figure = TypeVar("Figure")

#: What the checks of references and cycles look at. A variant that changes one is read in full.
_OF_THE_NETWORK = ("id", "parent", "wbs", "predecessors")
_SHARED = ("calendar", "calendars", "wbs", "risks")


@dataclass(frozen=True)
class Known:
    document: Document
    project: Project
    figures: dict[Hashable, Any] = field(default_factory=dict)

    @cached_property
    def calendars_in_use(self) -> set[str]:
        return References(self.document, "").calendars_in_use

    def changed_in(self, document: Document) -> list[int] | None:
        """The places of the activities that differ. None if its network, calendars or resources do."""
        own, activities = self.document["activities"], document.get("activities")
        if (
            not isinstance(activities, list)
            or len(activities) != len(own)
            or _kinds(document) != _kinds(self.document)
        ):
            return None
        if any(document.get(key) is not self.document.get(key) for key in _SHARED):
            return None
        changed = [place for place, activity in enumerate(activities) if activity is not own[place]]
        for old, new in ((own[place], activities[place]) for place in changed):
            if old["id"] in self.project.summaries or any(old.get(k) != new.get(k) for k in _OF_THE_NETWORK):
                return None
        return changed

    @staticmethod
    def excerpt(document: Document, changed: list[int]) -> Document:
        """A project of those activities alone, with no links."""
        chosen = (document["activities"][place] for place in changed)
        bare = [{k: v for k, v in each.items() if k == "id" or k not in _OF_THE_NETWORK} for each in chosen]
        return {**document, "wbs": [], "risks": None, "activities": bare or [{"id": "any", "duration": 0}]}

    def with_changed(self, excerpt: Project, changed: list[int]) -> Project:
        activities = list(self.project.activities)
        for place, new in zip(changed, excerpt.activities, strict=False):
            old = activities[place]
            activities[place] = replace(new, parent=old.parent, wbs=old.wbs, predecessors=old.predecessors)
        whole = tuple(activities) if changed else self.project.activities
        return replace(excerpt, activities=whole, wbs=self.project.wbs, risks=self.project.risks)

    def new_in(self, project: Project) -> Iterator[tuple[int, Activity]]:
        """The activities that have not been checked as its own, with their places."""
        own = self.project.activities
        return ((i, a) for i, a in enumerate(project.activities) if i >= len(own) or a is not own[i])


KNOWN: ContextVar[Known | None] = ContextVar("known", default=None)
_IS_NOTING: ContextVar[bool] = ContextVar("is noting", default=False)


@contextmanager
def varying(document: Document, project: Project) -> Iterator[None]:
    token = KNOWN.set(Known(document, project))
    try:
        yield
    finally:
        KNOWN.reset(token)


@contextmanager
def taking_note() -> Iterator[None]:
    """Within the block, `note` can make a project the known one."""
    is_noting, known = _IS_NOTING.set(True), KNOWN.set(KNOWN.get())
    try:
        yield
    finally:
        _IS_NOTING.reset(is_noting)
        KNOWN.reset(known)


def note(document: Document, project: Project) -> None:
    """For one that will be loaded again with other dates."""
    if _IS_NOTING.get() and KNOWN.get() is None:
        KNOWN.set(Known(document, project))


def of_its_activities(project: Project, key: Hashable, work_out: Callable[[], Figure]) -> Figure:
    """Worked out once for all variants with the very same activities. `key` has what else it depends on."""
    if (known := KNOWN.get()) is None or project.activities is not known.project.activities:
        return work_out()
    if key not in known.figures:
        known.figures[key] = work_out()
    figure: Figure = known.figures[key]
    return figure


def _kinds(document: Mapping[str, Any]) -> list[tuple[Any, Any]]:
    return [(each.get("id"), each.get("renewable")) for each in objects_in(document, "resources")]
