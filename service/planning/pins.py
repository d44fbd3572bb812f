"""Holds chosen activities still, and eases or drops their dates."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from lowpeak.service.planning.refusals import missed_dates
from lowpeak.service.planning.resource_names import name_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import quoted, suggestion
from lowpeak.service.results.causes import Cause
from lowpeak.service.results.dates import date_of
from lowpeak.service.results.records import ScheduledActivity

#: A period or an ISO date.
When = int | str
#: Of the activities that the project does not have.
_MOST_NAMED = 10


def with_dates(
    activities: list[Document],
    pins: Mapping[str, When | None],
    constraints: Mapping[str, Mapping[str, When | None]],
) -> list[Document]:
    """A pin of None is the planned start, and a constraint of None is dropped."""
    by_id = by_id_of(activities)
    faults = unknown_activities((*constraints, *pins), by_id)
    changed = {name: _constrained(by_id[name], dates) for name, dates in constraints.items() if name in by_id}
    for name, when in pins.items():
        activity = changed.get(name) or by_id.get(name)
        if activity is None:
            continue
        changed[name] = _pinned(activity, when)
        if changed[name]["start"] is None:
            faults.append(
                Fault(
                    "",
                    f"{quoted(name_of(activity))} has no planned start to be pinned at. Give the pin a date.",
                )
            )
    if faults:
        raise InvalidInput(faults)
    return _replaced(activities, by_id, changed)


def unpinned(activities: list[Document], names: Collection[str]) -> list[Document]:
    """Each has again the fixed start that its pin replaced, if any."""
    by_id = by_id_of(activities)
    faults = unknown_activities(names, by_id)
    free = [name for name in names if name in by_id and not _is_pinned(by_id[name])]
    faults += [
        Fault("", f"{quoted(name_of(by_id[name]))} has no pin to remove.") for name in free[:_MOST_NAMED]
    ]
    if faults:
        raise InvalidInput(faults)
    changed = {name: {**by_id[name], "start": _own_start(by_id[name]), "pin": None} for name in names}
    return _replaced(activities, by_id, changed)


def end_of_day(when: When | None) -> When | None:
    """A date alone would pin to its morning. Any other time stays as it is."""
    return f"{when}T23:59:59" if isinstance(when, str) and "T" not in when else when


def closing_milestones(project: Project, schedule: Iterable[ScheduledActivity]) -> set[str]:
    """Those that a schedule dates with the work before them: on Friday, and not on Monday."""
    milestones = {activity.id for activity in project.work if not activity.duration}
    closing = set()
    for entry in schedule:
        if entry["id"] not in milestones or not entry.get("start_date"):
            continue
        if "milestone" in entry:
            is_closing = entry["milestone"] == "finish"
        else:
            is_closing = entry["start_date"] != date_of(project, entry["start"], is_finish=False)
        if is_closing:
            closing.add(entry["id"])
    return closing


def _constrained(activity: Document, dates: Mapping[str, When | None]) -> Document:
    """A `start` among the dates is the activity's own, and takes the place of any pin."""
    return {**activity, **dates, "pin": None if "start" in dates else activity.get("pin")}


def _pinned(activity: Document, when: When | None) -> Document:
    if activity.get("milestone") == "finish" and not activity.get("duration"):
        when = end_of_day(when)
    known = (
        time for time in (when, activity.get("start"), activity.get("planned_start")) if time is not None
    )
    own = _own_start(activity)
    return {**activity, "start": next(known, None), "pin": {} if own is None else {"replaces": own}}


def _is_pinned(activity: Document) -> bool:
    return isinstance(activity.get("pin"), dict) and activity.get("start") is not None


def _own_start(activity: Document) -> When | None:
    start: When | None = activity["pin"].get("replaces") if _is_pinned(activity) else activity.get("start")
    return start


def by_id_of(activities: list[Document]) -> dict[str, Document]:
    return {name: activity for activity in activities if isinstance(name := activity.get("id"), str)}


def unknown_activities(names: Iterable[str], by_id: Mapping[str, Document]) -> list[Fault]:
    unknown = [name for name in names if name not in by_id]
    return [
        Fault("", f"There is no activity {quoted(name)}.{suggestion(name, by_id)}")
        for name in unknown[:_MOST_NAMED]
    ]


def _replaced(
    activities: list[Document], by_id: Mapping[str, Document], changed: Mapping[str, Document]
) -> list[Document]:
    """By identity, as the project is not yet known to have sound ids. Members of None are left out."""
    replaced = {
        id(by_id[name]): {k: v for k, v in new.items() if v is not None} for name, new in changed.items()
    }
    return [replaced.get(id(activity), activity) for activity in activities]


def refuse_contradictory_pins(project: Project, pinned: Collection[str]) -> None:
    """A pin past the deadline is only a project with no schedule. One that its links forbid is a mistake."""
    if causes := _contradictions(project):
        freed = tuple(
            replace(a, start=a.own_start, pin=None) if a.id in pinned else a for a in project.activities
        )
        if not _contradictions(replace(project, activities=freed)):
            raise InvalidInput([Fault("", f"A pin contradicts the links or dates. {causes[0]['message']}")])


def _contradictions(project: Project) -> list[Cause]:
    resources = tuple(replace(resource, available=()) for resource in project.resources)
    return missed_dates(replace(project, deadline=None, resources=resources))
