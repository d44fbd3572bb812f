"""Holds chosen activities still, and eases or drops their dates."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from lowpeak.service.planning.compilation import compile_project
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import quoted, suggestion
from lowpeak.service.results.dates import worded
from lowpeak.solver.bounds.infeasibility import overrunning_chain
from lowpeak.solver.model.reason import Reason
from lowpeak.solver.model.timing import relaxed_timing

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
    by_id = {name: activity for activity in activities if isinstance(name := activity.get("id"), str)}
    unknown = [name for name in (*constraints, *pins) if name not in by_id]
    faults = [
        Fault("", f"There is no activity {quoted(name)}.{suggestion(name, by_id)}")
        for name in unknown[:_MOST_NAMED]
    ]
    changed = {name: {**by_id[name], **dates} for name, dates in constraints.items() if name in by_id}
    for name, when in pins.items():
        activity = changed.get(name) or by_id.get(name)
        if activity is None:
            continue
        known = (
            time for time in (when, activity.get("start"), activity.get("planned_start")) if time is not None
        )
        if (start := next(known, None)) is None:
            faults.append(
                Fault("", f"{quoted(name)} has no planned start to be pinned at. Give the pin a date.")
            )
        changed[name] = {**activity, "start": start}
    if faults:
        raise InvalidInput(faults)
    replaced = {
        id(by_id[name]): {k: v for k, v in new.items() if v is not None} for name, new in changed.items()
    }
    return [replaced.get(id(activity), activity) for activity in activities]


def refuse_contradictory_pins(project: Project, pinned: Collection[str]) -> None:
    """A pin past the deadline is only a project with no schedule. One that its links forbid is a mistake."""
    if reason := _contradiction(project):
        unpinned = tuple(replace(a, start=None) if a.id in pinned else a for a in project.activities)
        if not _contradiction(replace(project, activities=unpinned)):
            raise InvalidInput(
                [Fault("", f"A pin contradicts the links or dates. {worded(project, reason)}")]
            )


def _contradiction(project: Project) -> Reason | None:
    resources = tuple(replace(resource, available=()) for resource in project.resources)
    problem = compile_project(replace(project, deadline=None, resources=resources)).problem
    return overrunning_chain(problem, relaxed_timing(problem))
