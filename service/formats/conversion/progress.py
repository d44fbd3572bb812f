"""Gives a project a status date and actuals, by the pass that settles those of a file."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from lowpeak.service.formats.conversion.actuals import Actuals, Report
from lowpeak.service.formats.conversion.closures import Closures
from lowpeak.service.formats.conversion.document import (
    EARLIEST,
    dates_of,
    may_wait,
    spelt_time,
    warn_of_progress,
    written_link,
)
from lowpeak.service.formats.conversion.forward_pass import ForwardPass
from lowpeak.service.formats.conversion.measurement import Arc, Draft
from lowpeak.service.formats.plans.plan import PlanResource, Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.planning.adjustments.activities import lasting
from lowpeak.service.planning.adjustments.crew import as_planned, has_crew_sizes
from lowpeak.service.planning.checks import earliest_finish
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.model import Activity, Link, Project, is_from_finish
from lowpeak.service.project.phrases import time_text
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.validation.loading import load_project

_Warnings = list[ProjectWarning]
#: The members of an activity that its actuals take the place of.
_SUPERSEDED = "duration demands modes mode pin start not_before finish_by started keeps_crew".split()  # noqa: SIM905


def undated(document: Any, pointer: str = "") -> Project:
    """Its dates may be yet to come."""
    if not isinstance(document, dict):
        return load_project(document, pointer)
    return load_project({**document, "due": None, "deadline": document.get("deadline") or 0}, pointer)


def with_progress(
    document: Document, earlier: Iterable[ProjectWarning], before: Project, report: Report
) -> tuple[Document, _Warnings]:
    """`before` is the document, loaded."""
    given = zip(document["activities"], before.activities, strict=True)
    used_up = {resource.id for resource in before.resources if not resource.renewable}
    activities = [_as_done(each, report.actuals.get(activity.id), used_up) for each, activity in given]
    project = undated({**document, "activities": activities})
    warnings, closures, timeline = ImportWarnings(), Closures.of_project(project), project.timeline
    drafting = _Drafting(project, before, report)
    drafts = list(map(drafting.draft, project.activities))
    warnings.period_minutes = project.period_minutes
    warnings.learn_names(
        (d.task for d in drafts), (PlanResource(r.id, r.name or "") for r in project.resources)
    )
    spelt = partial(spelt_time, timeline)
    ForwardPass(drafts, timeline, closures, warnings, spelt).settle()
    warn_of_progress(drafts, warnings)
    for activity in project.work:
        if activity.started and activity.id not in report.actuals:
            message = "These were under way and are not in the progress, so as much remains of them as before"
            warnings.add("unreported", message, [activity.id])

    unstarted = {draft.task.id for draft in drafts if draft.task.progress == "unstarted"}
    changed = {**document, "activities": []}
    for each, activity, draft in zip(activities, project.activities, drafts, strict=True):
        dates = {key: spelt(time, key == "finish_by") for key, time in _new_dates(activity, draft).items()}
        members: Document = {**dates, "may_wait": may_wait(draft, unstarted) or None}
        if draft.arcs != list(map(_arc, activity.predecessors)):
            members["predecessors"] = list(map(written_link, draft.arcs)) or None
        changed["activities"].append({k: v for k, v in {**each, **members}.items() if v is not None})
    changed["resources"] = _reopened(document, project, closures, warnings)
    kept = [
        found for found in earlier if found["code"] not in ("progress", "unreported", "later-than-stored")
    ]
    # Work that was to start and has not is the very news that the report brings.
    fresh = [found for found in warnings.gathered() if found["code"] != "later-than-stored"]
    return _with_deadline_in_reach(
        changed, project, [*kept, *(found for found in fresh if found not in kept)]
    )


def _as_done(activity: Document, actuals: Actuals | None, used_up: set[str]) -> Document:
    """With the duration and the demands that count from now on. Its dates are yet to be set."""
    if actuals is None:
        return as_planned(activity) if activity.get("may_wait") else activity
    way = next((mode for mode in activity.get("modes") or () if mode["id"] == actuals.mode), activity)
    work = {"duration": way["duration"], "demands": way.get("demands")}
    if actuals.is_finished:
        totals = {name: demand for name, demand in (work["demands"] or {}).items() if name in used_up}
        work = {"duration": actuals.duration, "demands": totals or None}
    else:
        work = lasting({**work, "estimate": activity.get("estimate")}, actuals.duration, is_remainder=True)
    estimate = work.pop("estimate", None) if way is activity or way is activity["modes"][0] else None
    if way is not activity and not has_crew_sizes(activity):
        work = {"modes": [{**way, "duration": work["duration"], "demands": work["demands"]}]}
    done = {key: value for key, value in activity.items() if key not in _SUPERSEDED} | work
    return done | {"estimate": estimate, "finished" if actuals.is_finished else "started": True}


def _arc(link: Link) -> Arc:
    return Arc(link.id, link.type, link.lag, link.calendar, may_idle=link.may_idle, max_lag=link.max_lag)


class _Drafting:
    def __init__(self, project: Project, before: Project, report: Report) -> None:
        self._project, self._report = project, report
        self._before = {activity.id: activity for activity in before.activities}
        self._now = {activity.id: activity for activity in project.activities}

    def draft(self, activity: Activity) -> Draft:
        name, timeline = activity.id, self._project.timeline
        task = Task(name, activity.name or "", parent=activity.parent)
        has_begun = activity.finished or activity.started
        arcs = [self._arc(link, has_begun=has_begun) for link in activity.predecessors]
        draft = Draft(task, name in self._project.summaries, arcs, activity.calendar)
        if draft.is_summary:
            return draft
        # Of its modes, the quickest says what the dates allow.
        way = min(activity.in_each_mode(), key=lambda each: each.duration)
        draft.duration, draft.milestone = way.duration, activity.milestone
        draft.stored_start = activity.planned_start
        for resource, part in way.parts():
            draft.parts.setdefault(resource, []).append(part)
        status = self._report.status
        draft.floor = timeline.next_work(activity.calendar, status) if activity.opens_work else status
        actuals = self._report.actuals.get(name)
        if activity.finished:
            task.progress, draft.pin = "finished", "past"
            draft.stored_start = actuals.start if actuals else activity.start
            draft.floor = draft.stored_start or 0
        elif activity.started:
            task.progress, draft.pin = "started", "resumed"
            draft.floor = max(draft.floor, actuals.start if actuals else 0)
        elif activity.start is not None:
            draft.pin, draft.floor = "held", max(draft.floor, activity.start)
            # The finish that it misses gives the warning, as for a mandatory date that has passed.
            _, finish = timeline.span(activity.calendar, activity.start, 0, max(1, way.duration))
            draft.finish_by = finish if way.duration else activity.start
        else:
            draft.not_before, draft.finish_by = activity.not_before, activity.finish_by
        return draft

    def _arc(self, link: Link, *, has_begun: bool) -> Arc:
        arc, before, now = _arc(link), self._before[link.id], self._now[link.id]
        if has_begun:
            arc.max_lag = None
        actuals = self._report.actuals.get(link.id)
        # A lag from work that was under way already counts from where that went on.
        since = (before.own_start or before.not_before) if before.started else actuals and actuals.start
        if since is not None and not is_from_finish(link.type) and (before.started or now.started):
            if not (link.lag or link.max_lag):
                arc.calendar = None
            arc.running_since = self._project.timeline.worked(arc.calendar, since)
        return arc


def _new_dates(activity: Activity, draft: Draft) -> dict[str, int]:
    """Those that have changed. The others keep their spelling."""
    if draft.is_summary:
        return {}
    dates = dates_of(draft)
    if draft.pin == "held" or activity.planned_start is None:
        dates.pop("planned_start", None)
    return {key: time for key, time in dates.items() if time != getattr(activity, key)}


def _reopened(
    document: Document, project: Project, closures: Closures, warnings: ImportWarnings
) -> list[Document]:
    """The resources, each with the closures that are left where work that cannot move has opened one."""
    opened = {name for found in warnings.gathered() for name in found.get("resources", ())}
    resources, spelt = list(document.get("resources", ())), partial(spelt_time, project.timeline)
    for index, resource in enumerate(resources):
        if resource["id"] in opened:
            others = [each for each in resource["available"] if each["units"]]
            resources[index] = {**resource, "available": others + closures.written(resource["id"], 0, spelt)}
    return resources


def _with_deadline_in_reach(
    document: Document, project: Project, warnings: _Warnings
) -> tuple[Document, _Warnings]:
    """A deadline that an import chose moves, as it would in a new export. One that was given does not."""
    default = next((found for found in warnings if found["code"] == "default-deadline"), None)
    if (
        default is None
        or project.deadline is None
        or (earliest := earliest_finish(document)) <= project.deadline
    ):
        return document, warnings
    deadline = spelt_time(project.timeline, earliest, True)
    moved: ProjectWarning = {
        **default,
        "message": f"The deadline is {time_text(deadline, project.period_minutes)}: {EARLIEST}.",
    }
    return {**document, "deadline": deadline}, [moved if found is default else found for found in warnings]
