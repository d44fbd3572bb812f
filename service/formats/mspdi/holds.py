"""Marks lowpeak's own holds in a task's notes, and takes them out again."""

from collections.abc import Iterable
from datetime import datetime

from lowpeak.service.formats.decoding.markup import Record
from lowpeak.service.formats.mspdi.elements import put, remove
from lowpeak.service.formats.plans.holds import (
    CONSTRAINT,
    DEADLINE,
    MANUAL_START,
    Marks,
    Setting,
    without_marks,
)

#: By `ConstraintType`.
CONSTRAINT_NAMES = {
    "0": "",
    "1": "As Late As Possible",
    "2": "Must Start On",
    "3": "Must Finish On",
    "4": "Start No Earlier Than",
    "5": "Start No Later Than",
    "6": "Finish No Earlier Than",
    "7": "Finish No Later Than",
}
_TYPES = {name: kind for kind, name in CONSTRAINT_NAMES.items()}


def settings_of(task: Record) -> dict[str, Setting]:
    kind = CONSTRAINT_NAMES.get(task["ConstraintType"], "")
    moment = task.moment("ConstraintDate") if kind else None
    return {CONSTRAINT: Setting(kind, moment), DEADLINE: Setting("", task.moment("Deadline"))}


def undo_holds(task: Record, marks: Marks) -> bool:
    """Leaves its element as the planner had it, but for its dates. Returns whether it was held."""
    element = task.element
    undone = marks.undone(settings_of(task))
    for name, (kind, moment) in undone.items():
        date = "ConstraintDate" if name == CONSTRAINT else "Deadline"
        remove(element, date)
        if moment:
            put(element, **{date: moment})
        if name == CONSTRAINT:
            put(element, ConstraintType=_TYPES.get(kind, "0"))
    ours = [link for link in task.each("PredecessorLink") if _is_bare_link_from(link, marks.follows)]
    for link in ours:
        element.remove(link.element)
    set_notes(task, without_marks(element.findtext("{*}Notes", "")))
    return bool(undone or ours)


def placed_at(task: Record, marks: Marks) -> datetime | None:
    """Where a manual task stood before it was moved, unless the planner has moved it again."""
    mark = marks.settings.get(MANUAL_START)
    is_ours = mark and task.flag("Manual") and mark.written.moment == task.moment("Start")
    return mark.former.moment if mark and is_ours else None


def _is_bare_link_from(link: Record, predecessor: str | None) -> bool:
    return (
        named_uid(link["PredecessorUID"]) == predecessor
        and link["Type"] in ("", "1")
        and not link.number("LinkLag")
    )


def named_uid(uid: str | int) -> str:
    """A task's ID changes whenever a row is inserted above it."""
    return f"Unique ID {uid}"


def set_notes(task: Record, lines: Iterable[str]) -> None:
    if text := "\n".join(lines):
        put(task.element, Notes=text)
    else:
        remove(task.element, "Notes")
