"""What a price sheet and adjustments changed in a project, as facts by which people can tell jobs apart."""

from collections.abc import Iterator
from typing import Any, NotRequired, TypedDict

from marshmallow import ValidationError

from lowpeak.service.planning.adjustments import Adjustments, adjust
from lowpeak.service.planning.adjustments.crew import as_planned
from lowpeak.service.planning.adjustments.max_lags import links_of
from lowpeak.service.planning.adjustments.record import RESOURCE_FIELDS
from lowpeak.service.planning.pins import by_id_of
from lowpeak.service.planning.resource_names import name_of
from lowpeak.service.project.exact_json import Document
from lowpeak.service.project.model import Activity, Project
from lowpeak.service.project.phrases import UNDATED_DAY_MINUTES
from lowpeak.service.results.dates import date_of
from lowpeak.service.validation.scalars import time_or_moment
from lowpeak.service.validation.times import tick_of

#: For these, to have none is to have 0.
_AMOUNTS = ("unit_cost", "owned")


class Change(TypedDict):
    field: str
    #: Of the resource or the activity.
    id: NotRequired[str]
    name: NotRequired[str]
    #: Of a link's maximum lag, whose `id` is the successor's: the predecessor's name.
    predecessor: NotRequired[str]
    was: Any
    now: Any
    #: Beside a price or a length in periods, as a planner counts in days.
    periods_a_day: NotRequired[float]


def changes_of(
    original: Document, adjusted: Document, project: Project, adjustments: Adjustments
) -> list[Change]:
    """`project` is `adjusted`, loaded. A way of paying is one change, however many prices follow from it."""
    changes: list[Change] = []
    paid = adjust(original, Adjustments(pay=adjustments.pay))
    if paid.get("resources", []) != original.get("resources", []):
        changes.append({"field": "pay", "was": None, "now": adjustments.pay})
    resources = _with_the_files_limits(paid, adjusted, adjustments.limits)
    if resources != paid.get("resources", []):
        changes.append({"field": "limits", "was": None, "now": "file"})
    if adjustments.progress:
        changes.append({"field": "progress", "was": None, "now": adjustments.progress["date"]})
    if (was := original.get("modes_from")) != (now := adjusted.get("modes_from")):
        changes.append({"field": "crew", "was": was, "now": now})
    return [
        *changes,
        *_of_dates(original, adjusted, project),
        *_of_uncertainty(original, adjusted),
        *_of_work(original, adjusted, project, adjustments),
        *_of_activities(original, adjusted, project, adjustments),
        *_of_max_lags(original, adjusted, project, adjustments),
        *_of_resources(resources, adjusted, project),
    ]


def _with_the_files_limits(original: Document, adjusted: Document, limits: str | None) -> list[Document]:
    """The resources, each with the limit of its file if it came to have that one."""
    final = {resource["id"]: resource.get("max") for resource in adjusted.get("resources", ())}
    limited = adjust(original, Adjustments(limits=limits)).get("resources", ())
    return [
        new if new.get("max") == final.get(new["id"]) else old
        for old, new in zip(original.get("resources", ()), limited, strict=True)
    ]


def _of_dates(original: Document, adjusted: Document, project: Project) -> Iterator[Change]:
    for field in ("deadline", "due", "freeze"):
        was, now = (_time(project, document.get(field), field) for document in (original, adjusted))
        if was != now:
            yield {"field": field, "was": was, "now": now}
    was, now = original.get("tardiness_cost"), adjusted.get("tardiness_cost")
    if was != now:
        yield _for_each_period({"field": "tardiness_cost", "was": was, "now": now}, project)


def _of_uncertainty(original: Document, adjusted: Document) -> Iterator[Change]:
    for field in ("uncertainty", "confidence"):
        if (was := original.get(field)) != (now := adjusted.get(field)):
            yield {"field": field, "was": was, "now": now}
    before, after = (document.get("risks") or [] for document in (original, adjusted))
    if before != after:
        yield {"field": "risks", "was": len(before), "now": len(after)}


def _of_work(
    original: Document, adjusted: Document, project: Project, adjustments: Adjustments
) -> Iterator[Change]:
    before, after = (
        by_id_of(each["activities"]) if adjustments.activities else {} for each in (original, adjusted)
    )
    for name, work in adjustments.activities.items():
        old, new = as_planned(before[name]), as_planned(after[name])
        for field in work:
            if old.get(field) != new.get(field):
                change: Change = {
                    "field": field,
                    "id": name,
                    "name": name_of(new),
                    "was": old.get(field),
                    "now": new.get(field),
                }
                yield _for_each_period(change, project) if field == "duration" else change


def _of_activities(
    original: Document, adjusted: Document, project: Project, adjustments: Adjustments
) -> Iterator[Change]:
    """Progress is one change, however many dates follow from it."""
    named = {*adjustments.pins, *adjustments.constraints, *adjustments.modes, *adjustments.estimates}
    for old, new, activity in zip(
        original["activities"], adjusted["activities"], project.activities, strict=True
    ):
        if old is new or old == new or (adjustments.progress and activity.id not in named):
            continue
        if (fixed := old.get("mode")) != new.get("mode"):
            yield {
                "field": "mode",
                "id": activity.id,
                "name": name_of(new),
                "was": fixed,
                "now": new.get("mode"),
            }
        if old.get("estimate") != new.get("estimate"):
            change: Change = {
                "field": "estimate",
                "id": activity.id,
                "name": name_of(new),
                "was": old.get("estimate"),
                "now": new.get("estimate"),
            }
            yield _for_each_period(change, project)
        before, after = _dates_of(old, activity, project), _dates_of(new, activity, project)
        for field, now in after.items():
            if (was := before[field]) != now:
                yield {"field": field, "id": activity.id, "name": name_of(new), "was": was, "now": now}


def _of_max_lags(
    original: Document, adjusted: Document, project: Project, adjustments: Adjustments
) -> Iterator[Change]:
    """Progress rewrites the links of work that has begun, and those are no changes of the user's."""
    by_id = by_id_of(adjusted["activities"])
    named = {(each["predecessor"], each["successor"]) for each in adjustments.max_lags}
    for old, new in zip(original["activities"], adjusted["activities"], strict=True):
        if old is new or old.get("predecessors") == new.get("predecessors"):
            continue
        formers = {(link["id"], link["type"]): link.get("max_lag") for link in links_of(old)}
        for after in links_of(new):
            was, now = formers.get((after["id"], after["type"])), after.get("max_lag")
            if was != now and (after["id"], new["id"]) in named:
                change: Change = {
                    "field": "max_lag",
                    "id": new["id"],
                    "name": name_of(new),
                    "was": was,
                    "now": now,
                }
                yield _for_each_period({**change, "predecessor": name_of(by_id[after["id"]])}, project)


def _dates_of(given: Document, activity: Activity, project: Project) -> dict[str, int | str | None]:
    dates = {field: _time(project, given.get(field), field) for field in ("not_before", "finish_by", "start")}
    if not isinstance(pin := given.get("pin"), dict):
        return {"pin": None, **dates}
    side = activity.milestone or (activity.pin and activity.pin.side)
    closes_work = not activity.duration and side == "finish"
    pinned_at = _time(project, given.get("start"), "start", closes_work=closes_work)
    return {"pin": pinned_at, **dates, "start": _time(project, pin.get("replaces"), "start")}


def _of_resources(resources: list[Document], adjusted: Document, project: Project) -> Iterator[Change]:
    kept = {resource["id"]: resource for resource in adjusted.get("resources", ())}
    for old in resources:
        if (new := kept.get(old["id"])) is None:
            yield {"field": "counted", "id": old["id"], "name": name_of(old), "was": True, "now": False}
            continue
        before, after = (resource.get("available") or [] for resource in (old, new))
        if before != after:
            yield {
                "field": "available",
                "id": old["id"],
                "name": name_of(old),
                "was": len(before),
                "now": len(after),
            }
        for field in RESOURCE_FIELDS.values():
            was, now = old.get(field), new.get(field)
            if was == now or (field in _AMOUNTS and not was and not now):
                continue
            change: Change = {"field": field, "id": old["id"], "name": name_of(old), "was": was, "now": now}
            yield _for_each_period(change, project) if field == "period_cost" else change


def _for_each_period(change: Change, project: Project) -> Change:
    if project.calendar is not None:
        change["periods_a_day"] = float(project.calendar.periods_a_day)
    elif project.period_minutes is not None:
        change["periods_a_day"] = UNDATED_DAY_MINUTES / project.period_minutes
    return change


def _time(project: Project, given: Any, field: str, *, closes_work: bool = False) -> int | str | None:
    """As a result would spell it, so that two spellings of one time are no change."""
    try:
        tick = tick_of(time_or_moment(given), field, project.timeline)
    except ValidationError:
        return None  # There was none, or a faulty one that has been replaced.
    is_finish = closes_work or field in ("deadline", "due", "finish_by")
    return date_of(project, tick, is_finish=is_finish) or project.timeline.period_of(tick)
